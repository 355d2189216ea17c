using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Models.MetAssign;

public class MixtureTests
{
    private const int Formulas = 3;

    // Wide enough, with this concentration, that lone peaks, clusters and rival formulas all have their share.
    private static readonly MetAssignSettings Loose = new(Concentration: 3000, TimeSdSeconds: 2, IntensitySd: 2e6);

    /// <summary>Six peaks in two replicates. One is missing from a replicate, and one elutes far from the rest.</summary>
    private static readonly Peaks SixPeaks = new(
        new double[6],
        [100, 101, 99, 103, 100, 160],
        new double[6],
        2,
        [9e6f, 8e6f, 5e6f, 6e6f, 4e6f, 0, 2e6f, 1e6f, 1e6f, 2e6f, 1e6f, 1e6f]
    );

    internal static Mixture SmallMixture()
    {
        var plan = new MixturePlan(SixPeaks, Formulas, RandomPositions(1), Loose);
        return plan.ToMixture(plan.Shards[0]);
    }

    [Theory]
    [InlineData(1, 3000)]
    [InlineData(3, 30)]
    [InlineData(4, 300)]
    public void Sampler_MatchesTheEnumeratedPosterior(int seed, double concentration)
    {
        const double Tolerance = 0.012;
        var positions = RandomPositions(seed);
        var settings = Loose with { Concentration = concentration };
        var exact = new ExactMixture(SixPeaks, positions, settings, Formulas);
        var plan = new MixturePlan(SixPeaks, Formulas, positions, settings);
        var mixture = plan.ToMixture(plan.Shards.Single());
        var chains = Enumerable
            .Range(0, 4)
            .Select(chain => MixtureChain.Run(mixture, new MixtureStretch(seed, chain, 0, 100, 16384, 8192), null));
        var posteriors = new PeakPosterior[SixPeaks.Count];
        foreach (var (peak, posterior) in plan.Shards[0].Zip(PeakPosterior.Merge(mixture, [.. chains])))
            posteriors[peak] = posterior;
        var result = MetAssignAnnotation.Assemble(plan, posteriors, chains: 4);

        var assignments = result.Assignments.SelectMany(ofPeak => ofPeak).ToArray();
        Assert.Equal(positions.Length, assignments.Length);
        Assert.True(assignments.Count(found => found.Posterior is > 0.1 and < 0.9) >= 6, "The case must be in doubt.");
        Assert.Contains(assignments, found => found.Posterior - found.Filtered > 0.1);
        foreach (var (position, _, posterior, filtered) in assignments)
        {
            Assert.Equal(exact.Raw(position), posterior, Tolerance);
            Assert.Equal(exact.Filtered(position), filtered, Tolerance);
        }

        Assert.NotEmpty(result.Supports);
        foreach (var ((formula, atLevel), compound) in result.Supports.Zip(result.Annotation.Compounds))
        {
            double[] expected = [.. Enumerable.Range(1, MetAssignSettings.Levels).Select(level => exact.Support(formula, level))];
            Assert.Equal(expected, atLevel, (a, b) => Math.Abs(a - b) <= Tolerance);
            Assert.Equal(expected.Average(), compound.Probability, Tolerance);
        }
    }

    [Fact]
    public void StoredState_IsRestoredExactly()
    {
        var mixture = SmallMixture();
        var sampler = new MixtureSampler(mixture, new RandomStream(1));
        sampler.StartDispersed();
        for (var sweep = 0; sweep < 50; sweep++)
        {
            sampler.Sweep(1);
            var restored = new MixtureSampler(mixture, new RandomStream(2));
            restored.StartFrom(sampler.Seatings());
            Assert.Equal(sampler.LogWeight(), restored.LogWeight(), 1e-9);
            for (var peak = 0; peak < mixture.PeakCount; peak++)
                Assert.Equal(sampler.State.ClusterOf(peak).ToArray().Order(), restored.State.ClusterOf(peak).ToArray().Order());
        }
    }

    [Fact]
    public void Matcher_KeepsTheMostAbundantIsotopologues_WithTheirSharesOfTheWhole()
    {
        // Chloride's share of 35Cl is 0.758, and a carbon's share of 12C is 0.989. The peaks are M, 13C, 37Cl and 13C+37Cl.
        var shard = Chloroacetate(92.97488, 93.97823 * (1 + 1.5e-6), 94.97193, 95.97528);
        var found = PositionMatcher.Match(shard, ppm: 3, isotopologues: 3);
        Assert.Equal([(0, 0, "M"), (2, 1, "37Cl"), (1, 2, "13C")], found.Select(p => (p.Peak, p.Rank, p.Isotopologue.ToString())));
        Assert.Equal(0.758 * 0.989 * 0.989 * 0.995, found[0].Share, 0.003);
        Assert.Equal(Math.Exp(-0.5), found[2].MassLikelihood, 0.03);
        Assert.All(found, position => Assert.Equal(1.0 / 3, position.Prior));
        Assert.Equal(4, PositionMatcher.Match(shard, ppm: 3, isotopologues: 4).Length);
        Assert.Equal(2, PositionMatcher.Match(shard, ppm: 1, isotopologues: 3).Length);
    }

    [Fact]
    public void EveryTask_CrossesTheWire()
    {
        var mixture = SmallMixture();
        var stretch = new MixtureStretch(1, 0, 0, 4, 16, 16);
        var shard = Chloroacetate();
        PayloadCheck.RoundTrips(
            MetAssignTasks.Types,
            (new MatchPositions(3, 3), new InputSet([new MatchRange([0], [92.97488], 92, 93, shard.Adducts), shard.Database])),
            (new SampleMixture(stretch, MixtureChain.Run(mixture, stretch, null).Last), mixture)
        );
    }

    private static MatchShard Chloroacetate(params double[] mz) =>
        new([.. Enumerable.Range(0, mz.Length)], mz, [0], FormulaTable.Of([Formula.Parse("C2H3ClO2")]), [Adduct.Parse("[M-H]-")]);

    /// <summary>Three positions for each peak, now and then two of one formula.</summary>
    private static Position[] RandomPositions(int seed)
    {
        var random = new Random(seed);
        double[] shares = [0.6, 0.25, 0.1];
        return
        [
            .. from peak in Enumerable.Range(0, SixPeaks.Count)
            from place in Enumerable.Range(0, Formulas * 2 * 3).OrderBy(_ => random.Next()).Take(3)
            let rank = peak == 0 ? 0 : place % 3
            select new Position(
                peak,
                place / 6,
                place / 3 % 2,
                rank,
                default,
                100 + place,
                shares[rank],
                1.0 / (6 + (place / 6)),
                0.2 + random.NextDouble()
            ),
        ];
    }
}
