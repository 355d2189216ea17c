using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint;

/// <summary>Runs every shard's chains as tasks, round after round. No shard waits for another.</summary>
internal sealed class ChainSchedule(ChainBudget budget, ITaskRunner runner)
{
    private const string Stage = "sample";

    public Task<SolvedShard[]> SolveAsync(SamplingShard[] shards)
    {
        var kinds = Enumerable.Range(0, shards.Length).ToLookup(s => shards[s].IsExact);
        var sampled = kinds[false].Select(s => (Shard: s, Rounds: shards[s].Rounds(budget))).ToArray();
        var exact = kinds[true].ToArray();
        runner.Expect(Stage, (sampled.Length * budget.Chains) + exact.Length);
        var chains = runner.Start(sampled.SelectMany(item => Work(item.Shard, item.Rounds.Begin())));
        var marginals = runner.Start(
            exact.Select(s => new Work<Forest[], Marginals[]>(
                new TaskId(Stage, 0, s),
                shards[s].NodeCount,
                shards[s].Forests,
                new EnumerateForests()
            ))
        );

        var solved = new Task<SolvedShard>[shards.Length];
        foreach (var (i, (s, rounds)) in sampled.Index())
            solved[s] = ConvergeAsync(s, shards[s], rounds, chains[(i * budget.Chains)..((i + 1) * budget.Chains)]);
        foreach (var (i, s) in exact.Index())
            solved[s] = AsExactAsync(shards[s], marginals[i]);
        return Task.WhenAll(solved);
    }

    private static async Task<SolvedShard> AsExactAsync(SamplingShard shard, Task<Marginals[]> marginals) =>
        SolvedShard.Exact(shard, await marginals);

    private static IEnumerable<Work<InputSet, ChainCompleted>> Work(int shard, Segment[] segments) =>
        segments.Select(segment => new Work<InputSet, ChainCompleted>(
            new TaskId(Stage, segment.Settings.Round, shard, segment.Settings.Chain),
            segment.Cost,
            new InputSet([segment.Forests, segment.Foci]),
            new RunChain(segment.Settings, segment.Open, segment.Holders)
        ));

    private async Task<SolvedShard> ConvergeAsync(int number, SamplingShard shard, ChainRounds rounds, Task<ChainCompleted>[] running)
    {
        while (rounds.Merge(Array.ConvertAll(await Task.WhenAll(running), chain => chain.Traces)) is { Length: > 0 } next)
        {
            runner.Expect(Stage, next.Length);
            running = runner.Start(Work(number, next));
        }

        return SolvedShard.Sampled(shard, rounds);
    }
}
