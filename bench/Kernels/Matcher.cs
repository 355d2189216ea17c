using BenchmarkDotNet.Attributes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Sharding;

namespace Ionweave.Kernels;

/// <summary>Matching one shard of a simulated study to every isotopologue of every ion.</summary>
public class Matcher
{
    private const double WindowPpm = 10;

    private MatchShard shard = null!;
    private double[] errorsPpm = [];

    [GlobalSetup]
    public void SetUp()
    {
        var study = Simulated.Study();
        var shards = MatchPlan.Plan(study, ShardLimits.Default);
        shard = shards[shards.Length / 2].Slice(study.Formulas);
        errorsPpm = Array.ConvertAll(IonMatcher.Match(shard, WindowPpm, listCandidates: true).Candidates, match =>
            MzIndex.ErrorPpm(study.Peaks.Mz[match.Peak], match.TheoreticalMz)
        );
        Console.WriteLine($"// {shard.Peaks.Length} peaks, {shard.FormulaIds.Length} formulas, {errorsPpm.Length} matches");
    }

    [Benchmark]
    public double[] Match() => IonMatcher.Match(shard, WindowPpm, listCandidates: false).LikelihoodTotals;

    /// <summary>Only the likelihood of each match, as if patterns and look-ups were free.</summary>
    [Benchmark(Baseline = true)]
    public double Floor()
    {
        var total = 0.0;
        foreach (var errorPpm in errorsPpm)
            total += IonMatcher.MassLikelihood(errorPpm, WindowPpm);
        return total;
    }
}
