using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Models;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Annotates one sample at every place of a grid, and judges each result.</summary>
/// <param name="decoys">For each seed, as many as the largest size. A smaller size takes the first of them.</param>
internal sealed class BenchmarkJob(BenchmarkSample sample, Dictionary<long, FormulaTable> decoys, AnnotationSettings common)
{
    // A cell within these takes seconds and at most about a gigabyte, and is one task. Any other is a job of many.
    private const long MaxPeaksTimesFormulas = 4_000_000_000;
    private const int MaxTaskPeaks = 10_000;
    private const int MaxTaskFormulas = 1_000_000;

    // Several jobs at once fill the samplers, but the coordinator holds the matches of each.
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

    private async Task<Dictionary<Cell, Verdicts>> JudgeAllAsync(BenchmarkGrid grid, TaskRunner runner)
    {
        var cells = (
            from size in grid.Sizes.OrderDescending()
            from seed in grid.Seeds
            from cutoff in grid.Cutoffs
            from model in grid.Models
            select new Cell(size, cutoff, model, seed)
        ).ToLookup(IsOneTask);
        var work = cells[true]
            .Select(
                (cell, c) =>
                    new Work<InputSet, Verdicts>(new TaskId("cell", 0, c), CostOf(cell), new([sample, decoys[cell.Seed]]), TaskOf(cell))
            );
        var asTasks = cells.Contains(true) ? runner.RunAsync("cell", work) : Task.FromResult<Verdicts[]>([]);
        var asJobs = await RunAsJobsAsync([.. cells[false]], runner);
        return cells[true].Zip(await asTasks).Concat(cells[false].Zip(asJobs)).ToDictionary();
    }

    /// <summary>Only for the order of the tasks. The chains of <c>metassign</c> take about as long as 500,000 formulas do.</summary>
    private static long CostOf(Cell cell) => cell.Model is ModelKind.Joint or ModelKind.Mass ? cell.Size : 3 * (cell.Size + 500_000L);

    private bool IsOneTask(Cell cell) =>
        sample.Peaks.Count <= MaxTaskPeaks && cell.Size <= MaxTaskFormulas && (long)sample.Peaks.Count * cell.Size <= MaxPeaksTimesFormulas;

    private JudgeCell TaskOf(Cell cell) =>
        new(cell.Size, cell.Cutoff, common with { Model = cell.Model, Seed = cell.Seed, FillsTables = false });

    /// <param name="cells">The largest first, since they end last.</param>
    private async Task<Verdicts[]> RunAsJobsAsync(Cell[] cells, TaskRunner runner)
    {
        var jobs = new List<Task<Verdicts>>();
        var sizeOfRunning = new Dictionary<Task, long>();
        foreach (var cell in cells)
        {
            while (
                sizeOfRunning.Count == MaxAtOnce || (sizeOfRunning.Count > 0 && sizeOfRunning.Values.Sum() + cell.Size > MaxFormulasAtOnce)
            )
            {
                var finished = await Task.WhenAny(sizeOfRunning.Keys);
                sizeOfRunning.Remove(finished);
                await finished;
            }

            var scope = $"{Name(cell.Model)}_d{cell.Size}_i{cell.Cutoff:0.###}_seed{cell.Seed}";
            jobs.Add(Task.Run(() => TaskOf(cell).RunAsync(sample, decoys[cell.Seed], runner.Within(scope))));
            sizeOfRunning[jobs[^1]] = cell.Size;
        }

        return await Task.WhenAll(jobs);
    }

    private sealed record Cell(int Size, double Cutoff, ModelKind Model, long Seed);
}
