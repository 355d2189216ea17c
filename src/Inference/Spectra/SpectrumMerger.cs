using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Spectra;

/// <summary>Makes one spectrum for each peak of those that are linked to it, and finds how accurate their fragments are.</summary>
internal static class SpectrumMerger
{
    private const int MaxMerged = 20;

    // Below this m/z the common fragments lie so far apart that the nearest is the right one, even at the widest tolerance.
    private const double MaxSurveyedMz = 150;
    private const double MaxTolerancePpm = 40;
    private const int MinSurveyed = 20;
    private const int MaxSurveyed = 5000;
    private const double MediansInTolerance = 5;

    private static readonly Formula CommonAtoms = Formula.Parse("C16H34N2O6");

    /// <param name="peaks">Of the study, from which <paramref name="removedPpm"/> has been taken out.</param>
    public static PeakSpectra Merge(IReadOnlyList<(int Peak, PeakList Fragments)> linked, Peaks peaks, Polarity polarity, double removedPpm)
    {
        // A table may have been recalibrated after its spectra were written, or the other way round.
        var light = LightFragments(linked, peaks);
        var errorPpm = MedianErrorPpm(light, polarity, removedPpm);
        if (MedianErrorPpm(light, polarity, 0) is var asGiven && asGiven < errorPpm)
        {
            errorPpm = asGiven;
            removedPpm = 0;
        }

        var tolerancePpm = double.IsNaN(errorPpm)
            ? 2 * PeakSpectra.UsualTolerancePpm
            : Math.Clamp(Math.Round(MediansInTolerance * errorPpm), PeakSpectra.UsualTolerancePpm, MaxTolerancePpm);
        var ofPeak = new FragmentSpectrum?[peaks.Count];
        foreach (var spectra in linked.GroupBy(link => link.Peak, link => link.Fragments))
        {
            var (mz, intensity) = Sum([.. spectra], tolerancePpm);
            var corrected = Array.ConvertAll(mz, value => value / (1 + (removedPpm * 1e-6)));
            ofPeak[spectra.Key] = new FragmentSpectrum(peaks.Mz[spectra.Key], corrected, intensity);
        }

        return new PeakSpectra(ofPeak, tolerancePpm);
    }

    /// <summary>Intensities add up, so the spectra from the top of a peak, which are the purest, count most.</summary>
    private static PeakList Sum(PeakList[] spectra, double tolerancePpm)
    {
        if (spectra is [var only])
            return only;
        var strongestFirst = spectra
            .OrderByDescending(spectrum => spectrum.Intensity.Sum())
            .Take(MaxMerged)
            .SelectMany(spectrum => spectrum.Mz.Zip(spectrum.Intensity))
            .OrderByDescending(peak => peak.Second)
            .ThenBy(peak => peak.First);
        var centres = new List<double>();
        var sums = new List<(double Moment, double Intensity)>();
        foreach (var (mz, intensity) in strongestFirst)
        {
            var above = centres.BinarySearch(mz) is var found && found < 0 ? ~found : found;
            var place = above == centres.Count || (above > 0 && mz - centres[above - 1] < centres[above] - mz) ? above - 1 : above;
            if (place < 0 || Math.Abs(centres[place] - mz) > PeakSpectra.DaOf(tolerancePpm, mz))
            {
                place = above;
                centres.Insert(place, mz);
                sums.Insert(place, default);
            }

            sums[place] = (sums[place].Moment + ((double)mz * intensity), sums[place].Intensity + intensity);
        }

        return PeakList.Of(sums.Select(sum => (sum.Moment / sum.Intensity, sum.Intensity))) ?? spectra[0];
    }

    /// <summary>The strongest light fragment of each spectrum, which is the least likely to be noise.</summary>
    private static double[] LightFragments(IReadOnlyList<(int Peak, PeakList Fragments)> linked, Peaks peaks) =>
        [
            .. linked
                .OrderBy(link => link.Peak)
                .Select(link =>
                    link.Fragments.Mz.Zip(link.Fragments.Intensity)
                        .Where(peak => peak.First < Math.Min(MaxSurveyedMz, peaks.Mz[link.Peak] + 0.5))
                        .DefaultIfEmpty()
                        .MaxBy(peak => peak.Second)
                        .First
                )
                .Where(mz => mz > 0)
                .Take(MaxSurveyed),
        ];

    /// <summary>NaN if too few have a common formula.</summary>
    private static double MedianErrorPpm(double[] fragments, Polarity polarity, double offsetPpm)
    {
        var common = new SubFormulas(CommonAtoms, polarity);
        var bare = Adduct.Bare(polarity);
        var errors = new List<double>();
        foreach (var mz in fragments.Select(given => given / (1 + (offsetPpm * 1e-6))))
        {
            if (common.Nearest(mz, PeakSpectra.DaOf(MaxTolerancePpm, mz)) is { } part)
                errors.Add(Math.Abs(mz - bare.ToMz(part.MonoisotopicMass)) / PeakSpectra.DaOf(1, mz));
        }

        return errors.Count < MinSurveyed ? double.NaN : errors.MedianOfKnown();
    }
}
