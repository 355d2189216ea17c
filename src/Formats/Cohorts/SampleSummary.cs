using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cohorts;

/// <summary>What one sample shows, and how far its run had drifted, as means over the run's features.</summary>
/// <param name="Drift">Null if the table came aligned.</param>
internal sealed record SampleSummary(Sample Sample, int Features, double TotalIntensity, Drift? Drift)
{
    public double ShiftSeconds { get; private init; }

    public double LargestShiftSeconds { get; private init; }

    public double ShiftPpm { get; private init; }

    public static SampleSummary[] Of(Sample[] samples, FeatureTable table, Alignment? alignment)
    {
        var detected = new int[samples.Length];
        var totals = new double[samples.Length];
        for (var row = 0; row < table.Count; row++)
        {
            var intensities = table.IntensitiesOf(row);
            for (var s = 0; s < samples.Length; s++)
            {
                detected[s] += intensities[s] > 0 ? 1 : 0;
                totals[s] += intensities[s];
            }
        }

        var summaries = samples.Select((sample, s) => new SampleSummary(sample, detected[s], totals[s], null)).ToArray();
        var next = 0;
        foreach (var (run, drift) in alignment?.Runs.Zip(alignment.Drifts) ?? [])
        {
            var shifts = Array.ConvertAll(run.RtSeconds, drift.ShiftSeconds.At);
            var mean = shifts.Average();
            var largest = shifts.MaxBy(Math.Abs);
            var ppm = run.Mz.Zip(run.RtSeconds, drift.Ppm).Average();
            for (var end = next + run.SampleCount; next < end; next++)
            {
                summaries[next] = summaries[next] with
                {
                    Drift = drift,
                    ShiftSeconds = mean,
                    LargestShiftSeconds = largest,
                    ShiftPpm = ppm,
                };
            }
        }

        return summaries;
    }
}
