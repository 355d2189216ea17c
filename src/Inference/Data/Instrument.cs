using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>What is settled about a run's measurements before any learning.</summary>
/// <param name="WindowPpm">No match is farther from its theoretical m/z.</param>
/// <param name="Resolution">Resolving power at m/z 200, taken to fall with the square root of m/z as an Orbitrap's does.</param>
/// <param name="SpacingPpm">A first estimate of the error in isotope spacings.</param>
/// <param name="TimeSpreadSeconds">A first estimate of how far the apexes of one compound's ions differ.</param>
/// <param name="MinTimeSpreadSeconds">Apexes fall on scans, so most differences can be exactly 0 although the next is a whole scan.</param>
/// <param name="CoElutionSeconds">No ion is farther from the one that it hangs from.</param>
/// <param name="WeakLogIntensity">Half of the peaks are below this.</param>
internal sealed record Instrument(
    double WindowPpm,
    double Resolution,
    double SpacingPpm,
    double TimeSpreadSeconds,
    double MinTimeSpreadSeconds,
    double CoElutionSeconds,
    double WeakLogIntensity = 0
)
{
    private const int Probes = 500;
    private const int MinPairs = 10;

    /// <summary>Two anchors of one formula that lie this close may be two readings of one instance.</summary>
    public double SameInstanceSeconds => CoElutionSeconds / 2;

    /// <summary>Full width at half maximum, in m/z.</summary>
    public double PeakWidth(double mz) => mz / Resolution * Math.Sqrt(mz / 200);

    /// <summary>Takes the first estimates from the 13C partners of the strongest peaks, which need no database.</summary>
    /// <param name="resolution">0 to estimate that too.</param>
    public static Instrument Estimate(Peaks peaks, double windowPpm, double resolution)
    {
        const double MedianOfT = 0.765;
        var times = peaks.RtSeconds.Sorted();
        var runSeconds = times.Quantile(0.99) - times.Quantile(0.01);
        var index = new MzIndex(peaks.Mz);
        List<double> timeGaps = [];
        List<double> spacingErrors = [];
        for (var peak = 0; peak < Math.Min(Probes, peaks.Count / 4); peak++)
        {
            double nearest = Math.Max(10, runSeconds / 50);
            double error = double.NaN;
            foreach (var other in index.Near(peaks.Mz[peak] + Element.Carbon13Shift, windowPpm))
            {
                var gap = Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]);
                var ppm = Math.Abs(MzIndex.ErrorPpm(peaks.Mz[other], peaks.Mz[peak] + Element.Carbon13Shift));
                if (other > peak && ppm <= windowPpm && gap < nearest)
                {
                    nearest = gap;
                    error = ppm;
                }
            }

            if (double.IsNaN(error))
                continue;
            timeGaps.Add(nearest);
            spacingErrors.Add(error);
        }

        var minTimeSpread = Math.Max(0.1, 0.6 * ScanSeconds(times));
        var enough = timeGaps.Count >= MinPairs;
        var timeSpread = Math.Max(minTimeSpread, enough ? 1.5 * timeGaps.Sorted().Quantile(0.5) / MedianOfT : 1.5);
        var spacing = enough ? Math.Max(0.2, 1.5 * spacingErrors.Sorted().Quantile(0.5) / MedianOfT) : windowPpm / 10;
        if (resolution == 0)
            resolution = EstimateResolution(peaks, index, 3 * timeSpread);
        return new Instrument(
            windowPpm,
            resolution,
            spacing,
            timeSpread,
            minTimeSpread,
            Math.Max(15 * timeSpread, Math.Min(runSeconds / 100, 15)),
            peaks.LogIntensity[peaks.Count / 2]
        );
    }

    /// <summary>
    /// From the closest pairs among the isotopologues of strong peaks. It errs high: a peak that the model has merged away
    /// is left to the unknown rival, which costs a true formula far more than expecting one peak too many.
    /// </summary>
    private static double EstimateResolution(Peaks peaks, MzIndex index, double coElutionSeconds)
    {
        const double Usual = 100_000;
        const double WithoutFineStructure = 35_000;
        const double FineStructureDa = 0.011;
        const double DuplicatePpm = 6;
        List<double> needed = [];
        List<double> cluster = [];
        var probes = Math.Min(Probes, peaks.Count / 4);
        for (var peak = 0; peak < probes; peak++)
        {
            for (var shift = 1; shift <= 3; shift++)
            {
                var centre = peaks.Mz[peak] + (shift * 1.001);
                cluster.Clear();
                foreach (var other in index.Near(centre, FineStructureDa / centre * 1e6))
                {
                    if (
                        other > peak
                        && Math.Abs(peaks.Mz[other] - centre) <= FineStructureDa
                        && Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]) <= coElutionSeconds
                    )
                    {
                        cluster.Add(peaks.Mz[other]);
                    }
                }

                cluster.Sort();
                for (var i = 1; i < cluster.Count; i++)
                {
                    if (MzIndex.ErrorPpm(cluster[i], cluster[i - 1]) > DuplicatePpm)
                        needed.Add(centre * Math.Sqrt(centre / 200) / (cluster[i] - cluster[i - 1]));
                }
            }
        }

        return needed.Count >= MinPairs ? 1.3 * needed.Sorted().Quantile(0.9)
            : probes == Probes ? WithoutFineStructure
            : Usual;
    }

    /// <summary>The usual step between distinct times where many peaks share them, and otherwise 0.</summary>
    private static double ScanSeconds(double[] sortedTimes)
    {
        var steps = new List<double>();
        for (var i = 1; i < sortedTimes.Length; i++)
        {
            if (sortedTimes[i] > sortedTimes[i - 1])
                steps.Add(sortedTimes[i] - sortedTimes[i - 1]);
        }

        // In a sparse table the shared times are those of whole compounds, and the steps lie between compounds.
        return steps.Count >= 100 && steps.Count < 0.7 * sortedTimes.Length ? Math.Min(6, steps.Sorted().Quantile(0.25)) : 0;
    }
}
