using System.Collections.Concurrent;
using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Benchmarks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Annotates one sample at every place of a grid, and judges each result. Each place is a job within this one.</summary>
/// <param name="decoys">For each seed, as many as the largest size. A smaller size takes the first of them.</param>
internal sealed class BenchmarkJob(
    FeatureTable table,
    IonType[]? ions,
    Polarity polarity,
    KnownTruth truth,
    Dictionary<long, Formula[]> decoys,
    AnnotationSettings common
)
{
    // Several at once fill the samplers while one merges, but the coordinator holds the database of each.
    private const int MaxAtOnce = 16;
    private const int MaxFormulasAtOnce = 400_000;

    public async Task<BenchmarkRow[]> RunAsync(BenchmarkGrid grid, TaskRunner runner)
    {
        var peaks = Peaks.From(table, out var rowOfPeak);
        var places = (from size in grid.Sizes from cutoff in grid.Cutoffs from model in grid.Models select (size, cutoff, model)).ToArray();
        var judged = new ConcurrentDictionary<(int, double, ModelKind, long), Verdicts>();
        await Parallel.ForEachAsync(
            from place in places
            from seed in grid.Seeds
            select (place.size, place.cutoff, place.model, seed),
            new ParallelOptions { MaxDegreeOfParallelism = Math.Clamp(MaxFormulasAtOnce / (1 + grid.Sizes.Max()), 1, MaxAtOnce) },
            async (cell, _) =>
            {
                var (size, cutoff, model, seed) = cell;
                var settings = common with { Model = model, Seed = seed };
                var strong = peaks.Select([
                    .. Enumerable.Range(0, peaks.Count).TakeWhile(peak => peaks.LogIntensity[peak] >= Math.Log(cutoff)),
                ]);
                var candidates = Candidate.Group(
                    truth.Present.Concat(decoys[seed].Take(size)).Select(formula => new Compound("", "", formula))
                );
                var study = StudySetup
                    .Of(strong, ions, polarity, settings, candidates.Select(candidate => candidate.Formula))
                    .Build(candidates);
                var outcome = await AnnotationJob.RunAsync(
                    study,
                    settings,
                    runner.Within($"{Name(model)}_d{size}_i{cutoff:0.###}_seed{seed}")
                );
                judged[cell] = Verdicts.Of(study, rowOfPeak, outcome.Annotation, truth, outcome.IsConverged);
            }
        );

        return
        [
            .. places
                .AsParallel()
                .AsOrdered()
                .Select(place => new BenchmarkRow(
                    place.size,
                    place.cutoff,
                    Name(place.model),
                    grid.Seeds,
                    Array.ConvertAll(grid.Seeds, seed =>
                        judged[(place.size, place.cutoff, place.model, seed)]
                            .AskedFor(grid.Models.Select(model => judged[(place.size, place.cutoff, model, seed)]))
                    )
                )),
        ];
    }

    private static string Name(ModelKind model) => model.ToString().ToLowerInvariant();
}
