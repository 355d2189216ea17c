using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// What every run is aligned to: the landmarks that a panel of runs agree on, at the panel's median time and mass.
/// So no run's own drift, and no run's lack of a compound, is passed on to the others.
/// </summary>
internal sealed record Reference(Landmarks Landmarks, Tolerances Tolerances)
{
    private const int PanelSize = 16;

    /// <summary>Runs from the sparsest to the richest, so that blanks and every kind of sample are likely to be among them.</summary>
    public static int[] Panel(Run[] runs)
    {
        var bySize = Arrays.SortOrder(Array.ConvertAll(runs, run => (double)run.Count));
        var size = Math.Min(PanelSize, runs.Length);
        return [.. Enumerable.Range(0, size).Select(i => bySize[((2 * i) + 1) * runs.Length / (2 * size)])];
    }

    public static Reference Of(Landmarks[] panel, double windowPpm)
    {
        var pilot = panel.MaxBy(candidate =>
            panel.Sum(other => other == candidate ? 0 : Shared(candidate, other, windowPpm)) + (candidate.Count * 1e-6)
        )!;
        var fitted = panel.Select(run => (Run: run, Drift: DriftFit.Fit(run, pilot, windowPpm))).ToArray();
        var aligned = Array.FindAll(fitted, run => run.Drift.Matched > 0 || run.Run == pilot);
        var others = Array.FindAll(aligned, run => run.Run != pilot);
        var scatter =
            others.Length > 0
                ? new Scatter(Median(others.Select(run => run.Drift.Scatter.Ppm)), Median(others.Select(run => run.Drift.Scatter.Seconds)))
                : new Scatter(windowPpm / 5, DriftFit.LengthSeconds(pilot) / 400);
        var tolerances = Tolerances.Of(scatter, windowPpm, DriftFit.LengthSeconds(pilot));

        Sighting[] sightings =
        [
            .. aligned.SelectMany(
                (run, r) =>
                    Enumerable
                        .Range(0, run.Run.Count)
                        .Select(i => Sighting.Corrected(r, run.Run.Mz[i], run.Run.RtSeconds[i], run.Run.LogIntensity[i], run.Drift))
            ),
        ];
        var groups = FeatureGrouper.Group(sightings, tolerances).Groups;
        var shared = Array.FindAll(groups, group => group.Runs >= Math.Max(2, aligned.Length / 4));
        if (shared.Length == 0)
            return new Reference(pilot, tolerances);

        // The groups lie on the pilot's axes. Each run's drift says where that run would have shown them.
        var drifts = Array.ConvertAll(aligned, run => run.Drift);
        return new Reference(
            Landmarks.Strongest(
                Array.ConvertAll(shared, group =>
                    group.Mz * (1 + (1e-6 * Median(drifts.Select(drift => drift.Ppm(group.Mz, group.RtSeconds)))))
                ),
                Array.ConvertAll(shared, group => Median(drifts.Select(drift => Uncorrected(drift, group.RtSeconds)))),
                Array.ConvertAll(shared, group => group.LogIntensity)
            ),
            tolerances
        );
    }

    private static int Shared(Landmarks run, Landmarks other, double windowPpm) =>
        run.PairsWith(other, windowPpm, DriftFit.LengthSeconds(other) / 20).DistinctBy(pair => pair.Own).Count();

    private static double Uncorrected(Drift drift, double seconds)
    {
        var own = seconds;
        for (var iteration = 0; iteration < 4; iteration++)
            own = seconds + drift.ShiftSeconds.At(own);
        return own;
    }

    private static double Median(IEnumerable<double> values) => values.Sorted().Quantile(0.5);
}
