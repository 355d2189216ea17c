using BenchmarkDotNet.Attributes;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Kernels;

/// <summary>One sweep over the largest component of a simulated study.</summary>
[MemoryDiagnoser]
public class Sweep
{
    // A whole period of the slowest peaks.
    private const int Sweeps = 4;

    private GibbsSampler sampler = null!;
    private Node[] likelyNodes = [];

    [GlobalSetup]
    public void SetUp()
    {
        var study = Simulated.Study();
        var learning = new LearningRounds(study, ShardLimits.Default);
        var trees = Array.ConvertAll(learning.Windows, window => TreeBuilder.BuildOwned(window, learning.Database, learning.Model));
        var forest = Component
            .Split(Arrays.Join(trees, part => part.Nodes), study.Peaks.RtSeconds)
            .MaxBy(part => part.Nodes.Length)!
            .ToForest(0);
        sampler = GibbsSampler.Start(forest, isDispersed: false, new RandomStream(1));
        likelyNodes = sampler.Core.Nodes[..sampler.Core.TreesAt(forest.PeakCount - 1, tier: 0).End];
        Console.WriteLine(
            $"// {forest.PeakCount} peaks and {forest.Nodes.Length} nodes, of which {likelyNodes.Length} are in the first tier"
        );
    }

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void Gibbs()
    {
        for (var sweep = 0; sweep < Sweeps; sweep++)
            sampler.Sweep(counts: true);
    }

    /// <summary>Reads the first tier once, in order and with no branch.</summary>
    [Benchmark(Baseline = true)]
    public double Floor()
    {
        var total = 0.0;
        foreach (ref readonly var node in likelyNodes.AsSpan())
            total += node.Weight;
        return total;
    }
}
