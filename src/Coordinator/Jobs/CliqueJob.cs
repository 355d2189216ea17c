using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>The stages of <c>cliques</c>: rounds of searches until the likelihood settles, then annotation.</summary>
internal sealed class CliqueJob(Peaks peaks, SimilarityNetwork network, IonType[] ions, CliqueSettings settings, TaskRunner runner)
{
    private const int AnnotatedPeaksPerTask = 1000;

    public async Task<CliqueResult> RunAsync()
    {
        var rounds = new CliqueRounds(network, peaks.RtSeconds);
        int[][]? blockSizes = null;
        while (!rounds.IsOver)
        {
            var shards = rounds.Shards();
            blockSizes ??= Array.ConvertAll(shards, shard => Array.ConvertAll(shard.Blocks, block => block.Size));
            await SearchAsync(shards, rounds.Round, rounds.CliqueOfPeak);
            rounds.EndRound();
        }

        var cliques = Clique.All(peaks, network, rounds.CliqueOfPeak);
        var model = IonModel.Learn(cliques, ions, settings.Score, settings.Ppm);
        var found = CliqueResult.PeaksOf(cliques, await AnnotateAsync(cliques, model));
        return new CliqueResult(cliques, found, model, [.. rounds.LogLikelihoods], rounds.IsSettled) { Shards = blockSizes! };
    }

    private async Task SearchAsync(CliqueShard[] shards, int round, int[] cliqueOfPeak)
    {
        var batch = new List<Work<CliqueShard, CliquePartitions>>();
        for (var s = 0; s < shards.Length; s++)
        {
            var cost = shards[s].Blocks.Sum(block => (long)block.Gains.Length);
            for (var search = 0; search < settings.Searches; search++)
                batch.Add(new(new TaskId("search", round, s, search), cost, shards[s], new SearchCliques(settings.Seed, round, search)));
        }

        var results = await runner.RunAsync("search", batch);
        for (var s = 0; s < shards.Length; s++)
        {
            shards[s]
                .Adopt([.. results.Skip(s * settings.Searches).Take(settings.Searches).Select(result => result.Cliques)], cliqueOfPeak);
        }
    }

    private async Task<CliqueAnnotation[]> AnnotateAsync(Clique[] cliques, IonModel model)
    {
        var batch = new List<Work<Clique[], CliqueAnnotation[]>>();
        foreach (var own in Clique.Batches(cliques, AnnotatedPeaksPerTask).Select(range => cliques[range]))
            batch.Add(new(new TaskId("adducts", 0, batch.Count), own.Sum(clique => clique.Count), own, new AnnotateCliques(model)));
        return [.. (await runner.RunAsync("adducts", batch)).SelectMany(part => part)];
    }
}
