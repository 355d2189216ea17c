using Ionweave.Coordinator.Store;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Sharding;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Coordinator;

/// <summary>Checkpoints of 75 simulated features. Once released they are never regenerated: a change of format needs a migration.</summary>
public class StoredFormatTests
{
    [Fact]
    public void Version1Checkpoints_StillOpenWithTheirMeaning()
    {
        var folder = Path.Combine(SharedData.Repository, "tests", "Coordinator", "format-1");
        var store = new RunStore(folder, string.Join('\n', File.ReadLines(Path.Combine(folder, "job")).Skip(1)), Assert.Fail);

        var matches = Assert.IsType<MatchResult>(store.Load(new TaskId("match", 0, 0)));
        Assert.Equal(75, matches.LikelihoodTotals.Length);
        Assert.All(matches.LikelihoodTotals, total => Assert.InRange(total, 0, 10));

        var evidence = Assert.IsType<Statistics>(store.Load(new TaskId("learn", 3, 0)));
        Assert.All(evidence.Sightings, sighting =>
            Assert.True(sighting is { TheoreticalMz: > 70 and < 1200, Probability: > 0 and < 1.001 })
        );
        Assert.All(evidence.IsotopeLinks, link =>
            Assert.True(link is { Probability: >= 0.1f, LogIntensity: > 8 and < 25, Likeness.Cell: < 11 })
        );

        var trees = Assert.IsType<Explanation[]>(store.Load(new TaskId("weigh", 0, 0)));
        Assert.Equal(trees.Length, trees.Where(node => node.Role == Role.Anchor).Sum(root => root.Size));
        Assert.Equal(
            "13C",
            trees
                .Where(node => node.Role == Role.Isotopologue)
                .CountBy(node => node.Isotopologue)
                .MaxBy(label => label.Value)
                .Key.ToString()
        );

        Assert.Equal(16, Assert.IsType<ChainCompleted>(store.Load(new TaskId("sample", 0, 0))).Traces[0].LogWeights.Length);
        Assert.NotEmpty(Assert.IsType<Marginals[]>(store.Load(new TaskId("sample", 0, 1))));
    }
}
