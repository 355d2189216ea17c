using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>The stages of a cohort: find a reference, fit each run's drift, and group the features by range of m/z.</summary>
internal static class CohortJob
{
    private const int RunsPerTask = 8;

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

        var slices = new MzSlices(runs, drifts);
        var groupings = await runner.RunAsync(
            "align",
            Enumerable
                .Range(0, slices.Count)
                .Select(slice => new Work<Drift[], Grouping>(
                    new TaskId("align", 0, slice),
                    1,
                    drifts,
                    new GroupFeatures(slices[slice], reference.Tolerances, minRuns)
                ))
        );
        return Alignment.Of(runs, drifts, reference.Tolerances, slices, groupings);
    }
}
