using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Results;
using Ionweave.Inference.Sampling;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Runs every shard's chains, merges them, and extends the pieces that have not converged. No shard waits for another.</summary>
internal sealed class ChainSchedule(AnnotationSettings settings, TaskRunner runner)
{
    private const string Stage = "sample";

    public async Task<SolvedShard[]> SolveAsync(SamplingShard[] shards)
    {
        var forests = Array.ConvertAll(shards, shard => Array.ConvertAll(shard.Pieces, piece => piece.Forest));
        var kinds = Enumerable.Range(0, shards.Length).ToLookup(s => shards[s].IsExact);
        var (sampled, exact) = (kinds[false].ToArray(), kinds[true].ToArray());
        runner.Expect(Stage, (sampled.Length * settings.Chains) + exact.Length);
        var chains = runner.Start(sampled.SelectMany(s => Stretch(s, forests[s], round: 0, settings.Sweeps, previous: null)));
        var marginals = runner.Start(exact.Select(s => new Work<Forest[], Marginals[]>(new TaskId(Stage, 0, s), Nodes(forests[s]), forests[s], new EnumerateForests())));

        var posteriors = new Task<ForestPosterior[]>[shards.Length];
        for (var i = 0; i < sampled.Length; i++) posteriors[sampled[i]] = ConvergeAsync(sampled[i], forests[sampled[i]], chains[(i * settings.Chains)..((i + 1) * settings.Chains)]);
        for (var i = 0; i < exact.Length; i++) posteriors[exact[i]] = AsExactAsync(forests[exact[i]], marginals[i]);
        return [.. shards.Zip(await Task.WhenAll(posteriors), (shard, solved) => new SolvedShard(shard, [.. shard.Pieces.Zip(solved, (piece, posterior) => new SolvedPiece(piece, posterior))]))];
    }

    private static long Nodes(Forest[] forests) => forests.Sum(forest => (long)forest.Nodes.Length);

    private static async Task<ForestPosterior[]> AsExactAsync(Forest[] forests, Task<Marginals[]> marginals) => [.. forests.Zip(await marginals, ForestPosterior.Exact)];

    /// <summary>An extension goes on from where its chain stopped, and takes all earlier sweeps as its warm-up.</summary>
    private async Task<ForestPosterior[]> ConvergeAsync(int shard, Forest[] forests, Task<ChainCompleted>[] running)
    {
        var posteriors = new ForestPosterior[forests.Length];
        var open = Enumerable.Range(0, forests.Length).ToArray();
        Focus[]? foci = null;
        for (int round = 1, sweeps = settings.Sweeps; ; round++)
        {
            var chains = await Task.WhenAll(running);
            var unconverged = new List<int>();
            for (var i = 0; i < open.Length; i++)
            {
                var merged = ForestPosterior.Merge(forests[open[i]], Array.ConvertAll(chains, chain => chain.Traces[i]), sweeps);
                posteriors[open[i]] = foci is null ? merged : foci[i].Update(forests[open[i]], posteriors[open[i]], merged);
                if (!posteriors[open[i]].IsConverged) unconverged.Add(i);
            }

            if (unconverged.Count == 0 || sweeps >= settings.MaxSweeps) return posteriors;
            (open, sweeps) = (open.At([.. unconverged]), Math.Min(4 * sweeps, settings.MaxSweeps));
            foci = Array.ConvertAll(open, f => Focus.On(forests[f], posteriors[f]));
            runner.Expect(Stage, settings.Chains);
            running = runner.Start(Stretch(shard, forests.At(open), round, sweeps, chain => [.. unconverged.Zip(foci, (i, focus) => new ChainStart(chains[chain].Traces[i].Holders, focus))]));
        }
    }

    private IEnumerable<Work<Forest[], ChainCompleted>> Stretch(int shard, Forest[] forests, int round, int sweeps, Func<int, ChainStart[]>? previous) =>
        Enumerable.Range(0, settings.Chains).Select(chain => new Work<Forest[], ChainCompleted>(
            new TaskId(Stage, round, shard, chain),
            Nodes(forests) * sweeps,
            forests,
            new RunChain(new ChainSettings(settings.Seed, chain, round, previous is null ? sweeps / 4 : 0, sweeps), previous?.Invoke(chain))));
}
