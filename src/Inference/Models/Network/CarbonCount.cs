using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Network;

/// <summary>The number of carbons in an ion, as the ratio of its 13C peak implies it, with a standard deviation.</summary>
internal readonly record struct CarbonCount(double Estimate, double Deviation)
{
    // Ratios are biased as well as noisy, so samples that agree do not make an estimate better than this share of it.
    private const double MinRelativeDeviation = 0.1;

    public static Element Carbon { get; } = PeriodicTable.Find("C")!;

    /// <summary>Null if the peak has no weaker, co-eluting partner one 13C above it, or no sample shows both.</summary>
    public static CarbonCount? Of(Peaks peaks, MzIndex index, int peak, int charges, double windowPpm, double coElutionSeconds)
    {
        var mz = peaks.Mz[peak] + (Element.Carbon13Shift / charges);
        var partner = -1;
        var nearestPpm = windowPpm;
        foreach (var other in index.Near(mz, windowPpm))
        {
            var errorPpm = Math.Abs(MzIndex.ErrorPpm(peaks.Mz[other], mz));
            if (other > peak && errorPpm <= nearestPpm && Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]) <= coElutionSeconds)
            {
                partner = other;
                nearestPpm = errorPpm;
            }
        }

        if (partner < 0)
            return null;
        var samples = 0;
        var sum = 0.0;
        var squares = 0.0;
        for (var sample = 0; sample < peaks.SampleCount; sample++)
        {
            var carbons = peaks.IntensitiesOf(partner)[sample] / peaks.IntensitiesOf(peak)[sample] / Carbon.MinorIsotopeRatio;
            if (carbons > 0 && double.IsFinite(carbons))
            {
                samples++;
                sum += carbons;
                squares += carbons * carbons;
            }
        }

        if (samples == 0)
            return null;
        var mean = sum / samples;
        var variance = samples > 1 ? Math.Max(0, squares - (sum * sum / samples)) / (samples - 1) : 0;
        return new CarbonCount(mean, Math.Max(Math.Sqrt(variance), MinRelativeDeviation * mean));
    }

    public bool Admits(int carbons) => Math.Abs(carbons - Estimate) <= 3 * Deviation;
}
