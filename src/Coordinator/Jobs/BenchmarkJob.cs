using System.Collections.Concurrent;
using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Annotates one sample at every place of a grid, and judges each result. Each place is a job within this one.</summary>
/// <param name="decoys">For each seed, as many as the largest size. A smaller size takes the first of them.</param>
internal sealed class BenchmarkJob(
    FeatureTable table,
    IonType[]? ions,
    Polarity polarity,
    KnownTruth truth,
    Dictionary<long, FormulaTable> decoys,
    AnnotationSettings common
)
{
    // Several at once fill the samplers, but the coordinator holds the matches of each. Three models fit with a million formulas.
    private const int MaxAtOnce = 16;
    private const int MaxFormulasAtOnce = 3_500_000;

    /// <summary>For each seed.</summary>
    public static Task<DrawnDecoys[]> DrawAsync(DecoySource source, BenchmarkGrid grid, TaskRunner runner)
    {
        var lists = DecoyLists.Of(source);
        return runner.RunAsync(
            "decoys",
            grid.Seeds.Select(
                (seed, s) => new Work<DecoyLists, DrawnDecoys>(new TaskId("decoys", 0, s), 1, lists, new DrawDecoys(grid.Sizes.Max(), seed))
            )
        );
    }

    public async Task<BenchmarkRow[]> RunAsync(BenchmarkGrid grid, TaskRunner runner)
    {
        var judged = await JudgeAllAsync(grid, runner);
        var places = (from size in grid.Sizes from cutoff in grid.Cutoffs from model in grid.Models select (size, cutoff, model)).ToArray();
        var verdicts = Array.ConvertAll(places, place =>
            Array.ConvertAll(grid.Seeds, seed =>
                judged[new Cell(place.size, place.cutoff, place.model, seed)]
                    .AskedFor(grid.Models.Select(model => judged[new Cell(place.size, place.cutoff, model, seed)]))
            )
        );
        var scores = await runner.RunAsync(
            "score",
            verdicts.Select(
                (seeds, p) =>
                    new Work<Verdicts[], Scores>(
                        new TaskId("score", 0, p),
                        seeds.Sum(one => 1L + one.Compounds.Length),
                        seeds,
                        new ScoreVerdicts()
                    )
            )
        );
        return
        [
            .. places.Select(
                (place, p) => new BenchmarkRow(place.size, place.cutoff, Name(place.model), grid.Seeds, verdicts[p], scores[p])
            ),
        ];
    }

    private static string Name(ModelKind model) => model.ToString().ToLowerInvariant();

    /// <summary>The largest cells begin first, since they end last. Those of one size and seed share their database.</summary>
    private async Task<ConcurrentDictionary<Cell, Verdicts>> JudgeAllAsync(BenchmarkGrid grid, TaskRunner runner)
    {
        var peaks = Peaks.From(table, out var rowOfPeak);
        var judged = new ConcurrentDictionary<Cell, Verdicts>();
        var sizeOfRunning = new Dictionary<Task, long>();
        foreach (var (size, seed) in from size in grid.Sizes.OrderDescending() from seed in grid.Seeds select (size, seed))
        {
            var database = new Lazy<Task<CandidateTable>>(() =>
                Task.Run(() =>
                    CandidateTable.Of(truth.Present.Concat(decoys[seed].Take(size)).Select(formula => new Compound("", "", formula)))
                )
            );
            foreach (var cell in from cutoff in grid.Cutoffs from model in grid.Models select new Cell(size, cutoff, model, seed))
            {
                while (
                    sizeOfRunning.Count == MaxAtOnce || (sizeOfRunning.Count > 0 && sizeOfRunning.Values.Sum() + size > MaxFormulasAtOnce)
                )
                {
                    await FinishOneAsync();
                }

                sizeOfRunning[Task.Run(() => JudgeAsync(cell, database.Value))] = size;
            }
        }

        while (sizeOfRunning.Count > 0)
            await FinishOneAsync();
        return judged;

        async Task FinishOneAsync()
        {
            var finished = await Task.WhenAny(sizeOfRunning.Keys);
            sizeOfRunning.Remove(finished);
            await finished;
        }

        async Task JudgeAsync(Cell cell, Task<CandidateTable> database)
        {
            var candidates = await database.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            var settings = common with { Model = cell.Model, Seed = cell.Seed, DiagnosesCompounds = false };
            var strong = peaks.Select([
                .. Enumerable.Range(0, peaks.Count).TakeWhile(peak => peaks.LogIntensity[peak] >= Math.Log(cell.Cutoff)),
            ]);
            var study = StudySetup.Of(strong, ions, polarity, settings, candidates.Formulas.Masses).Build(candidates);
            var scope = $"{Name(cell.Model)}_d{cell.Size}_i{cell.Cutoff:0.###}_seed{cell.Seed}";
            var outcome = await AnnotationJob.RunAsync(study, settings, runner.Within(scope));
            judged[cell] = Verdicts.Of(study, rowOfPeak, outcome.Annotation, truth, outcome.IsConverged);
        }
    }

    private sealed record Cell(int Size, double Cutoff, ModelKind Model, long Seed);
}
