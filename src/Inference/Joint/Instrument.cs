using Ionweave.Inference.Data;

namespace Ionweave.Inference.Joint;

/// <summary>What is settled about a run's measurements before any learning.</summary>
/// <param name="WindowPpm">No match is farther from its theoretical m/z.</param>
/// <param name="Resolution">Resolving power at m/z 200, taken to fall with the square root of m/z as an Orbitrap's does.</param>
/// <param name="SpacingPpm">A first estimate of the error in isotope spacings.</param>
/// <param name="TimeSpreadSeconds">A first estimate of how far the apexes of one compound's ions differ.</param>
/// <param name="MinTimeSpreadSeconds">Apexes fall on scans, so most differences can be exactly 0 although the next is a whole scan.</param>
/// <param name="CoElutionSeconds">No ion is farther from the one that it hangs from.</param>
internal sealed record Instrument(
    double WindowPpm, double Resolution, double SpacingPpm, double TimeSpreadSeconds, double MinTimeSpreadSeconds, double CoElutionSeconds)
{
    private const double Carbon13Shift = 1.00335484;

    /// <summary>Full width at half maximum, in m/z.</summary>
    public double PeakWidth(double mz) => mz / Resolution * Math.Sqrt(mz / 200);

    /// <summary>Takes the first estimates from the 13C partners of the strongest peaks, which need no database.</summary>
    public static Instrument Estimate(Peaks peaks, double windowPpm, double resolution)
    {
        const int Probes = 500, MinPairs = 10;
        const double MedianOfT = 0.765;
        var times = peaks.RtSeconds.Sorted();
        var runSeconds = times.Quantile(0.99) - times.Quantile(0.01);
        var index = new MzIndex(peaks.Mz);
        List<double> timeGaps = [], spacingErrors = [];
        for (var peak = 0; peak < Math.Min(Probes, peaks.Count / 4); peak++)
        {
            double nearest = Math.Max(10, runSeconds / 50), error = double.NaN;
            foreach (var other in index.Near(peaks.Mz[peak] + Carbon13Shift, windowPpm))
            {
                var gap = Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]);
                var ppm = Math.Abs(MzIndex.ErrorPpm(peaks.Mz[other], peaks.Mz[peak] + Carbon13Shift));
                if (other > peak && ppm <= windowPpm && gap < nearest) (nearest, error) = (gap, ppm);
            }

            if (double.IsNaN(error)) continue;
            timeGaps.Add(nearest);
            spacingErrors.Add(error);
        }

        var minTimeSpread = Math.Max(0.1, 0.6 * ScanSeconds(times));
        var enough = timeGaps.Count >= MinPairs;
        var timeSpread = Math.Max(minTimeSpread, enough ? 1.5 * timeGaps.Sorted().Quantile(0.5) / MedianOfT : 1.5);
        var spacing = enough ? Math.Max(0.2, 1.5 * spacingErrors.Sorted().Quantile(0.5) / MedianOfT) : windowPpm / 10;
        return new Instrument(windowPpm, resolution, spacing, timeSpread, minTimeSpread, Math.Max(15 * timeSpread, Math.Min(runSeconds / 100, 15)));
    }

    /// <summary>The usual step between distinct times where many peaks share them, and otherwise 0.</summary>
    private static double ScanSeconds(double[] sortedTimes)
    {
        var steps = new List<double>();
        for (var i = 1; i < sortedTimes.Length; i++)
        {
            if (sortedTimes[i] > sortedTimes[i - 1]) steps.Add(sortedTimes[i] - sortedTimes[i - 1]);
        }

        // In a sparse table the shared times are those of whole compounds, and the steps lie between compounds.
        return steps.Count >= 100 && steps.Count < 0.7 * sortedTimes.Length ? Math.Min(6, steps.Sorted().Quantile(0.25)) : 0;
    }
}
