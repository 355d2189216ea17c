using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>
/// The stages of a cohort: read the runs, find a reference, fit each run's drift, and group the features by range of m/z.
/// </summary>
internal static class CohortJob
{
    private const int RunsPerTask = 8;
    private const long BytesPerTask = 4 << 20;
    private const int SlicesAtOnce = 32;

    /// <summary>Of several faulty files the first is named, without waiting for the later ones.</summary>
    public static async Task<RunFile?[]> ReadAsync(ReadRuns task, TaskFile[] files, TaskRunner runner)
    {
        var batches = files
            .Chunk((int)Math.Clamp(BytesPerTask * files.Length / (1 + files.Sum(file => file.Bytes)), 1, RunsPerTask))
            .ToArray();

        // A study of both modes reads twice.
        var round = task.Stated == Polarity.Positive ? 0 : 1;
        runner.Expect("read", batches.Length);
        var runs = new List<RunFile?>();
        foreach (
            var reading in runner.Start(
                batches.Select((batch, b) => new Work<TaskFile[], RunFile?[]>(new TaskId("read", round, b), 1, batch, task))
            )
        )
        {
            runs.AddRange(await reading);
        }

        return [.. runs];
    }

    /// <param name="landmarks">Of each run.</param>
    public static async Task<Alignment> RunAsync(Run[] runs, Landmarks[] landmarks, double windowPpm, int minRuns, TaskRunner runner)
    {
        var batches = landmarks.Chunk(RunsPerTask).ToArray();
        runner.Expect("drift", 1 + batches.Length);
        var reference = await runner.Start([
            new Work<Landmarks[], Reference>(
                new TaskId("drift", 0, 0),
                1,
                landmarks.At(Reference.Panel(runs)),
                new FindReference(windowPpm)
            ),
        ])[0];
        var fit = new FitDrift(reference.Landmarks, windowPpm);
        var drifts = Arrays.Join(
            await Task.WhenAll(
                runner.Start(
                    batches.Select((batch, b) => new Work<Landmarks[], Drift[]>(new TaskId("drift", 1, b), batch.Length, batch, fit))
                )
            ),
            batch => batch
        );

        // A slice is built only when its turn is near, so that the cohort is not held twice.
        var slices = new MzSlices(runs, drifts);
        var groupings = new Grouping[slices.Count];
        var group = new GroupFeatures(reference.Tolerances);
        runner.Expect("align", slices.Count);
        await Parallel.ForAsync(0, slices.Count, new ParallelOptions { MaxDegreeOfParallelism = SlicesAtOnce }, async (slice, _) =>
        {
            var sightings = slices.Sightings(slice);
            groupings[slice] = await runner.Start([
                new Work<Sighting[], Grouping>(new TaskId("align", 0, slice), sightings.Length, sightings, group),
            ])[0];
        });
        return Alignment.Of(runs, drifts, reference.Tolerances, slices, groupings, minRuns);
    }
}
