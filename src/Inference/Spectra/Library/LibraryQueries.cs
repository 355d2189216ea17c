using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>The spectra of a study that have fragments, cleaned, by ascending precursor.</summary>
/// <param name="PrecursorMz">The theoretical m/z of a peak that has a formula, and the measured one otherwise.</param>
internal sealed record LibraryQueries(int[] Peaks, double[] PrecursorMz, FragmentSpectrum[] Spectra, double WindowPpm)
{
    // An entry without a formula may give its precursor to two decimals.
    private const double MinWindowMz = 0.005;

    public static LibraryQueries Of(Study study, Annotation annotation)
    {
        var cleaned = Array.ConvertAll(study.Spectra?.OfPeak ?? [], spectrum =>
            spectrum is null ? null : EntropySimilarity.Clean(spectrum)
        );
        int[] peaks = [.. Enumerable.Range(0, cleaned.Length).Where(peak => cleaned[peak]?.Mz.Length > 0).OrderBy(MzOf)];
        return new LibraryQueries(peaks, Array.ConvertAll(peaks, MzOf), cleaned.At(peaks)!, study.Instrument.WindowPpm);

        double MzOf(int peak) =>
            annotation.Peaks[peak] is { IsCalled: true, Calls: [var call, ..] } ? call.TheoreticalMz : study.Peaks.Mz[peak];
    }

    /// <summary>The queries that a reference with this precursor is compared with.</summary>
    public (int First, int End) Near(double precursorMz, double slackMz = 0)
    {
        var reach = slackMz + Math.Max(MinWindowMz, precursorMz * WindowPpm * 1e-6);
        return (Arrays.LowerBound(PrecursorMz, precursorMz - reach), Arrays.LowerBound(PrecursorMz, precursorMz + reach));
    }

    public bool Wants(double precursorMz, double slackMz) => Near(precursorMz, slackMz) is var (first, end) && first < end;
}
