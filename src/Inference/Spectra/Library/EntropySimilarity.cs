using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>
/// The entropy similarity of Li et al. 2021 (Nat Methods 18:1524): one less the Jensen-Shannon divergence, in bits, of two spectra
/// whose intensities sum to 1. Only shared fragments add to it.
/// </summary>
internal static class EntropySimilarity
{
    public const double ToleranceMz = 0.02;
    public const double UnitToleranceMz = 0.3;
    public const int MaxFragments = 100;

    // Isomers share their precursor, and its height says more about the collision energy than about them.
    private const double BelowPrecursorMz = 1.6;
    private const double NoiseShare = 0.01;
    private const double FullEntropy = 3;

    // Fragments more than two tolerances apart can each pair with only one of another spectrum.
    private const double MergedTolerances = 2.5;

    /// <summary>Drops the precursor and the noise, and merges each fragment into a stronger one close by.</summary>
    public static FragmentSpectrum Clean(double precursorMz, IEnumerable<(double Mz, double Intensity)> peaks, double toleranceMz)
    {
        var strongestFirst = peaks.Where(peak => peak.Intensity > 0 && peak.Mz < precursorMz - BelowPrecursorMz).ToList();
        strongestFirst.Sort((a, b) => a.Intensity != b.Intensity ? b.Intensity.CompareTo(a.Intensity) : a.Mz.CompareTo(b.Mz));
        List<double> mz = [];
        List<double> heights = [];
        foreach (var peak in strongestFirst)
        {
            var height = peak.Intensity / strongestFirst[0].Intensity;
            var host = 0;
            while (host < mz.Count && Math.Abs(mz[host] - peak.Mz) > MergedTolerances * toleranceMz)
                host++;
            if (host < mz.Count)
            {
                heights[host] += height;
            }
            else if (mz.Count < MaxFragments)
            {
                mz.Add(peak.Mz);
                heights.Add(height);
            }
        }

        var top = heights.Count > 0 ? heights.Max() : 0;
        var kept = Array.FindAll(Arrays.SortOrder([.. mz]), i => heights[i] >= NoiseShare * top);
        return new FragmentSpectrum(
            precursorMz,
            Array.ConvertAll(kept, i => mz[i]),
            Array.ConvertAll(kept, i => (float)(heights[i] / top))
        );
    }

    /// <inheritdoc cref="Clean(double, IEnumerable{ValueTuple{double, double}}, double)"/>
    public static FragmentSpectrum Clean(FragmentSpectrum spectrum, double toleranceMz = ToleranceMz) =>
        Clean(spectrum.PrecursorMz, spectrum.Mz.Select((mz, i) => (mz, (double)spectrum.Intensity[i])), toleranceMz);

    /// <summary>Intensities that sum to 1. A spectrum of low entropy is flattened, so that its weak fragments count.</summary>
    public static double[] Weights(FragmentSpectrum cleaned)
    {
        var shares = Arrays.Normalise(Array.ConvertAll(cleaned.Intensity, intensity => (double)intensity));
        var entropy = -shares.Sum(share => share * Math.Log(share));
        return entropy >= FullEntropy ? shares : Arrays.Normalise(Array.ConvertAll(shares, share => Math.Pow(share, (1 + entropy) / 4)));
    }

    /// <summary>Of two cleaned spectra, each with its <see cref="Weights"/>.</summary>
    public static (double Score, int Fragments) Of(
        double[] mz,
        double[] weights,
        double[] otherMz,
        double[] otherWeights,
        double toleranceMz
    )
    {
        var bits = 0.0;
        var shared = 0;
        var other = 0;
        for (var own = 0; own < mz.Length; own++)
        {
            while (other < otherMz.Length && otherMz[other] < mz[own] - toleranceMz)
                other++;
            if (other < otherMz.Length && otherMz[other] <= mz[own] + toleranceMz)
            {
                bits += Term(weights[own] + otherWeights[other]) - Term(weights[own]) - Term(otherWeights[other]);
                shared++;
            }
        }

        return (Math.Min(1, bits / 2), shared);

        static double Term(double share) => share * Math.Log2(share);
    }
}
