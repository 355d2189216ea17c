using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <param name="Credit">The probability that it is the precursor's own, in a pure spectrum.</param>
internal readonly record struct SpectrumPeak(double Mz, double Credit);

/// <summary>What the model needs of the MS/MS spectra of some peaks, and of the whole run's.</summary>
/// <param name="Fragments">For each peak, strongest first; empty without a spectrum.</param>
/// <param name="FragmentPool">An even sample of the run's weighed fragments, ascending. Likewise for what they have lost.</param>
/// <param name="ClassLimits">The log intensities that part the peaks with a spectrum into equal classes, ascending.</param>
internal sealed record WindowSpectra(
    SpectrumPeak[][] Fragments,
    double TolerancePpm,
    double[] FragmentPool,
    double[] LossPool,
    double[] ClassLimits
)
{
    /// <summary>For all peaks; null if none has a fragment.</summary>
    public static WindowSpectra? Of(Study study)
    {
        if (study.Spectra is not { } spectra)
            return null;
        var tuning = Tuning.Spectra;
        var fragments = Array.ConvertAll(spectra.OfPeak, spectrum => spectrum is null ? [] : FragmentsOf(spectrum, spectra));
        var peaks = Enumerable.Range(0, fragments.Length).Where(peak => fragments[peak].Length > 0).ToArray();
        if (peaks.Length == 0)
            return null;
        var weighed = peaks.SelectMany(peak => fragments[peak].Take(tuning.MaxFragments), (peak, one) => (Peak: peak, one.Mz)).ToArray();
        var levels = study.Peaks.LogIntensity.At(peaks).Sorted();
        return new WindowSpectra(
            fragments,
            spectra.TolerancePpm,
            EvenSample(weighed.Select(fragment => fragment.Mz).Sorted()),
            EvenSample(weighed.Select(fragment => study.Peaks.Mz[fragment.Peak] - fragment.Mz).Sorted()),
            [.. Enumerable.Range(1, tuning.IntensityClasses - 1).Select(i => levels.Quantile((double)i / tuning.IntensityClasses))]
        );
    }

    public WindowSpectra Select(int[] peaks) => this with { Fragments = Fragments.At(peaks) };

    public double ToleranceDa(double mz) => PeakSpectra.DaOf(TolerancePpm, mz);

    /// <summary>Leaves out the precursor and its neighbours, noise, and the 13C peaks that a wide isolation lets through.</summary>
    private static SpectrumPeak[] FragmentsOf(FragmentSpectrum spectrum, PeakSpectra all)
    {
        var (precursorMz, mz, intensity) = spectrum;
        var below = Enumerable
            .Range(0, mz.LowerBound(precursorMz - Tuning.Spectra.PrecursorMargin))
            .Where(i => CanBeAnIon(mz[i]))
            .ToArray();
        var least = Tuning.Spectra.MinShare * below.Select(i => intensity[i]).DefaultIfEmpty().Max();
        var basePeak = intensity.Take(mz.LowerBound(precursorMz + 0.5)).DefaultIfEmpty().Max();
        return
        [
            .. below
                .Where(i => intensity[i] >= least && !IsCarbon13(i))
                .OrderByDescending(i => intensity[i])
                .Select(i => new SpectrumPeak(mz[i], Math.Pow(intensity[i] / basePeak, Tuning.Spectra.HeightPower))),
        ];

        bool IsCarbon13(int i)
        {
            var lighter = mz.LowerBound(mz[i] - Element.Carbon13Shift - all.ToleranceDa(mz[i]));
            return mz[lighter] <= mz[i] - Element.Carbon13Shift + all.ToleranceDa(mz[i]) && intensity[lighter] > intensity[i];
        }
    }

    /// <summary>An Orbitrap's electronic noise comes in bursts of strong peaks, at mass defects that no singly charged ion has.</summary>
    private static bool CanBeAnIon(double mz) =>
        Math.Abs(mz - Math.Round(mz)) <= Tuning.Spectra.MaxDefect + (Tuning.Spectra.MaxDefectPerMz * mz);

    private static double[] EvenSample(double[] sorted)
    {
        var size = Math.Min(Tuning.Spectra.PoolSize, sorted.Length);
        return [.. Enumerable.Range(0, size).Select(i => sorted[(int)((i + 0.5) * sorted.Length / size)])];
    }
}
