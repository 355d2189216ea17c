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
    private const int MinRounds = 2;
    private const int MaxRounds = 12;
    private const int AnnotatedPeaksPerTask = 1000;

    // The search ends with a round that raises the log-likelihood by less than this share.
    private const double SettledShare = 1e-4;

    // Isotope peaks are neighbours in m/z, whose errors cancel better than those of two adducts.
    private const double MinSpreadPpm = 1;

    public async Task<CliqueResult> RunAsync()
    {
        var plan = new CliquePlan(network, peaks.RtSeconds, CliqueBlock.MaxSize);
        int[] cliqueOfPeak = [.. Enumerable.Range(0, peaks.Count)];
        var trace = new List<double>();
        var isSettled = false;
        int[][]? blockSizes = null;
        for (var round = 0; round < MaxRounds && !isSettled; round++)
        {
            var shards = plan.Shards(cliqueOfPeak, round);
            blockSizes ??= Array.ConvertAll(shards, shard => Array.ConvertAll(shard.Blocks, block => block.Size));
            await SearchAsync(shards, round, cliqueOfPeak);
            Seams.Mend(network, cliqueOfPeak);
            trace.Add(network.LogLikelihood(cliqueOfPeak));
            isSettled = trace.Count >= MinRounds && trace[^1] - trace[^2] <= SettledShare * Math.Abs(trace[^1]);
        }

        var cliques = Clique.All(peaks, network, cliqueOfPeak);
        var spreadPpm = Math.Max(
            Math.Min(MinSpreadPpm, settings.Ppm / 3),
            IsotopeFinder.SpreadPpm(cliques, settings.Ppm) ?? (settings.Ppm / 3)
        );
        var total = ions.Sum(ion => ion.Frequency);
        var model = new IonModel(
            Array.ConvertAll(ions, ion => ion with { Frequency = ion.Frequency / total }),
            settings.Score,
            settings.Ppm,
            spreadPpm
        );
        return new CliqueResult(cliques, CliqueResult.PeaksOf(cliques, await AnnotateAsync(cliques, model)), model, [.. trace], isSettled)
        {
            Shards = blockSizes!,
        };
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
        for (int start = 0, end = 0; start < cliques.Length; start = end)
        {
            var size = 0;
            while (end < cliques.Length && size < AnnotatedPeaksPerTask)
                size += cliques[end++].Count;
            batch.Add(new(new TaskId("adducts", 0, batch.Count), size, cliques[start..end], new AnnotateCliques(model)));
        }

        return [.. (await runner.RunAsync("adducts", batch)).SelectMany(part => part)];
    }
}
