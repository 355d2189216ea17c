using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint;

/// <summary>
/// Turns shards into tasks. A shard is usually one, so that its forests and draws never travel. Where the user asks for many or long
/// chains, each segment is a task, which other machines can share and a checkpoint can keep. The results are the same either way.
/// </summary>
internal sealed class ChainSchedule(ChainBudget budget, ITaskRunner runner)
{
    private const string Stage = "sample";
    private const int MaxSweepsInOneTask = 2 * ChainBudget.UsualChains * ChainBudget.UsualSweeps;

    // Roughly, and only for the order of the tasks.
    private const int SweepsAsCostlyAsEnumerating = 128;

    public Task<ShardReport[]> SolveAsync(SamplingShard[] shards)
    {
        var sweeps = (long)budget.Chains * Math.Max(budget.Sweeps, budget.MaxSweeps);
        var isWhole = Enumerable.Range(0, shards.Length).ToLookup(s => shards[s].IsExact || sweeps <= MaxSweepsInOneTask);
        runner.Expect(Stage, isWhole[true].Count() + (isWhole[false].Count() * budget.Chains));
        var reports = new Task<ShardReport>[shards.Length];
        foreach (var s in isWhole[false].OrderByDescending(s => shards[s].NodeCount))
            reports[s] = BySegmentsAsync(s, shards[s]);
        var whole = runner.Start(
            isWhole[true]
                .Select(s => new Work<SamplingShard, ShardReport>(
                    new TaskId(Stage, 0, s),
                    shards[s].NodeCount * (shards[s].IsExact ? SweepsAsCostlyAsEnumerating : sweeps),
                    shards[s],
                    new SolveShard(budget)
                ))
        );
        foreach (var (s, report) in isWhole[true].Zip(whole))
            reports[s] = report;
        return Task.WhenAll(reports);
    }

    private static IEnumerable<Work<InputSet, ChainCompleted>> Work(int shard, Segment[] segments) =>
        segments.Select(segment => new Work<InputSet, ChainCompleted>(
            new TaskId(Stage, segment.Settings.Round, shard, segment.Settings.Chain),
            segment.Cost,
            new InputSet([segment.Forests, segment.Foci]),
            new RunChain(segment.Settings, segment.Open, segment.Holders)
        ));

    private async Task<ShardReport> BySegmentsAsync(int number, SamplingShard shard)
    {
        var pieces = shard.Build();
        var rounds = SolvedShard.RoundsOf(pieces, budget);
        var chains = await Task.WhenAll(runner.Start(Work(number, rounds.Begin())));
        while (rounds.Merge(Array.ConvertAll(chains, chain => chain.Traces)) is { Length: > 0 } next)
            chains = await runner.RunAsync(Stage, Work(number, next));
        return ShardReport.Of(SolvedShard.Sampled(shard, pieces, rounds), 0);
    }
}
