namespace Ionweave.Inference.Data;

/// <summary>The centroided fragments of one precursor, by ascending m/z.</summary>
internal sealed record FragmentSpectrum(double PrecursorMz, double[] Mz, float[] Intensity);

/// <summary>The MS/MS spectra of a study. Several spectra of one peak have been merged into one.</summary>
/// <param name="OfPeak">Null for a peak without a spectrum.</param>
/// <param name="TolerancePpm">Of a fragment's m/z; see <see cref="ToleranceDa"/>.</param>
internal sealed record PeakSpectra(FragmentSpectrum?[] OfPeak, double TolerancePpm = PeakSpectra.UsualTolerancePpm)
{
    public const double UsualTolerancePpm = 10;

    /// <summary>Below this m/z the errors of fragments no longer shrink with their mass.</summary>
    public const double FlatBelowMz = 200;

    public static double DaOf(double ppm, double mz) => ppm * 1e-6 * Math.Max(mz, FlatBelowMz);

    public double ToleranceDa(double mz) => DaOf(TolerancePpm, mz);
}
