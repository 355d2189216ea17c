using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint;

internal sealed record CollectStatistics(long Seed, int Round) : ITask<InputSet, Statistics>
{
    public Statistics Run(InputSet input, CancellationToken cancellation) =>
        StatisticsCollector.Collect(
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
            new Segment(input, Settings, Starts).Run(cancellation),
            (Starts?.Sum(start => (long)start.Focus.SlowPeaks.Length) ?? input.Sum(forest => (long)forest.PeakCount))
                * (Settings.WarmupSweeps + Settings.Sweeps)
        );
}

internal sealed record ChainCompleted(ChainTrace[] Traces, long PeakSweeps) : ISampled;
