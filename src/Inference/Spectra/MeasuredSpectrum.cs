using Ionweave.Chemistry;

namespace Ionweave.Inference.Spectra;

/// <summary>The strongest peaks of an MS/MS spectrum, by ascending m/z. Single precision is good to 0.06 ppm.</summary>
internal sealed record PeakList(float[] Mz, float[] Intensity)
{
    public const int MaxPeaks = 100;

    /// <summary>Null if no peak has an intensity.</summary>
    public static PeakList? Of(IEnumerable<(double Mz, double Intensity)> peaks)
    {
        var kept = peaks.Where(peak => peak is { Mz: > 0 and < 1e7, Intensity: > 1e-30 and < 1e30 }).ToArray();
        if (kept.Length > MaxPeaks)
            kept = [.. kept.OrderByDescending(peak => peak.Intensity).Take(MaxPeaks)];
        var mz = Array.ConvertAll(kept, peak => (float)peak.Mz);
        var intensity = Array.ConvertAll(kept, peak => (float)peak.Intensity);
        Array.Sort(mz, intensity);
        return kept.Length > 0 ? new PeakList(mz, intensity) : null;
    }
}

/// <summary>An MS/MS spectrum as its file gives it, before it is linked to a feature.</summary>
/// <param name="Id">What may be its feature's id, or empty.</param>
/// <param name="RtSeconds">NaN if the file does not say.</param>
/// <param name="Polarity">Null if the file does not say.</param>
internal sealed record MeasuredSpectrum(string Id, double PrecursorMz, double RtSeconds, Polarity? Polarity, PeakList Peaks);
