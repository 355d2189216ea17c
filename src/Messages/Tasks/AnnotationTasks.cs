using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;

namespace Ionweave.Messages.Tasks;

internal static class AnnotationTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["match"] = typeof(MatchIons),
        ["match-shard"] = typeof(MatchShard),
        ["matches"] = typeof(MatchResult),
        ["learn"] = typeof(CollectEvidence),
        ["window"] = typeof(TimeWindow),
        ["database"] = typeof(JointDatabase),
        ["model"] = typeof(LearnedModel),
        ["evidence"] = typeof(WindowStatistics),
        ["build"] = typeof(BuildTrees),
        ["trees"] = typeof(Explanation[]),
        ["enumerate"] = typeof(EnumerateForests),
        ["forests"] = typeof(Forest[]),
        ["marginals"] = typeof(Marginals[]),
        ["chain"] = typeof(RunChain),
        ["traces"] = typeof(ChainCompleted),
    };
}

internal sealed record MatchIons(double WindowPpm, bool ListCandidates) : ITask<MatchShard, MatchResult>
{
    public MatchResult Run(MatchShard input, CancellationToken cancellation) => IonMatcher.Match(input, WindowPpm, ListCandidates);
}

internal sealed record CollectEvidence(long Seed, int Round) : ITask<InputSet, WindowStatistics>
{
    public WindowStatistics Run(InputSet input, CancellationToken cancellation) =>
        EvidenceCollector.Collect(
            input.Get<TimeWindow>(),
            input.Get<JointDatabase>(),
            input.Get<LearnedModel>(),
            Seed,
            Round,
            cancellation
        );
}

internal sealed record BuildTrees : ITask<InputSet, Explanation[]>
{
    public Explanation[] Run(InputSet input, CancellationToken cancellation) =>
        TreeBuilder.BuildOwned(input.Get<TimeWindow>(), input.Get<JointDatabase>(), input.Get<LearnedModel>());
}

internal sealed record EnumerateForests : ITask<Forest[], Marginals[]>
{
    public Marginals[] Run(Forest[] input, CancellationToken cancellation) => Array.ConvertAll(input, Enumeration.Solve);
}

/// <param name="Starts">For each forest, the state to go on from; null to start afresh.</param>
internal sealed record RunChain(ChainSettings Settings, ChainStart[]? Starts) : ITask<Forest[], ChainCompleted>
{
    public ChainCompleted Run(Forest[] input, CancellationToken cancellation) =>
        new(
            new Stretch(input, Settings, Starts).Run(cancellation),
            (Starts?.Sum(start => (long)start.Focus.SlowPeaks.Length) ?? input.Sum(forest => (long)forest.PeakCount))
                * (Settings.WarmupSweeps + Settings.Sweeps)
        );
}

internal sealed record ChainCompleted(ChainTrace[] Traces, long PeakSweeps) : ISampled;
