namespace Ionweave.Inference.Data;

/// <summary>The centroided fragments of one precursor, by ascending m/z.</summary>
internal sealed record FragmentSpectrum(double PrecursorMz, double[] Mz, float[] Intensity);

/// <summary>The MS/MS spectra of a study. Several spectra of one peak have been merged into one.</summary>
/// <param name="OfPeak">Null for a peak without a spectrum.</param>
internal sealed record PeakSpectra(FragmentSpectrum?[] OfPeak);
