using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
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

internal sealed record BuildTrees : ITask<InputSet, WindowTrees>
{
    public WindowTrees Run(InputSet input, CancellationToken cancellation) =>
        TreeBuilder.BuildOwned(input.Get<TimeWindow>(), input.Get<JointDatabase>(), input.Get<LearnedModel>());
}

/// <summary>Builds a shard's forests, enumerates them or runs, merges and extends their chains, and sums up what they found.</summary>
internal sealed record SolveShard(ChainBudget Budget) : ITask<SamplingShard, ShardReport>
{
    public bool SharesInput => false;

    public ShardReport Run(SamplingShard input, CancellationToken cancellation)
    {
        if (input.IsExact)
            return ShardReport.Of(SolvedShard.Exact(input), 0);
        var pieces = input.Build();
        var rounds = SolvedShard.RoundsOf(pieces, Budget);
        var peakSweeps = 0L;
        var segments = rounds.Begin();
        while (segments.Length > 0)
        {
            peakSweeps += segments.Sum(segment => segment.PeakSweeps);
            segments = rounds.Merge(Cores.Map(segments.Length, chain => segments[chain].Run(cancellation)));
        }

        return ShardReport.Of(SolvedShard.Sampled(input, pieces, rounds), peakSweeps);
    }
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
