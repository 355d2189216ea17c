using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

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
        if (alignment is null)
            return summaries;
        int[] firstSamples = [0, .. alignment.Runs.Select(run => run.SampleCount)];
        Arrays.Accumulate(firstSamples);
        Parallel.For(0, alignment.Runs.Length, r =>
        {
            var first = summaries[firstSamples[r]].With(alignment.Runs[r], alignment.Drifts[r]);
            for (var s = firstSamples[r]; s < firstSamples[r + 1]; s++)
                summaries[s] = first with { Sample = samples[s], Features = detected[s], TotalIntensity = totals[s] };
        });
        return summaries;
    }

    private SampleSummary With(Run run, Drift drift)
    {
        double shifts = 0;
        double largest = 0;
        double ppm = 0;
        for (var row = 0; row < run.Count; row++)
        {
            var shift = drift.ShiftSeconds.At(run.RtSeconds[row]);
            shifts += shift;
            largest = Math.Abs(shift) > Math.Abs(largest) ? shift : largest;
            ppm += drift.Ppm(run.Mz[row], run.RtSeconds[row]);
        }

        return this with
        {
            Drift = drift,
            ShiftSeconds = shifts / run.Count,
            LargestShiftSeconds = largest,
            ShiftPpm = ppm / run.Count,
        };
    }
}
