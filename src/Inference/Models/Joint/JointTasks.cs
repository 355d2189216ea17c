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

/// <summary>A <see cref="Segment"/>, whose forests and foci are the inputs.</summary>
internal sealed record RunChain(ChainSettings Settings, int[] Open, int[][]? Holders) : ITask<InputSet, ChainCompleted>
{
    public ChainCompleted Run(InputSet input, CancellationToken cancellation)
    {
        var segment = new Segment(input.Get<Forest[]>(), input.Get<Focus[]>(), Open, Settings, Holders);
        return new ChainCompleted(segment.Run(cancellation), segment.PeakSweeps);
    }
}

internal sealed record ChainCompleted(ChainTrace[] Traces, long PeakSweeps) : ISampled;
