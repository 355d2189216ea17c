using System.Collections.Concurrent;
using Ionweave.Chemistry;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Spectra;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>How well ions explain the spectra of a window's peaks. That holds under any parameters, so each fit is found once.</summary>
internal sealed class SpectrumFits(WindowSpectra spectra, Polarity polarity)
{
    private readonly ConcurrentDictionary<(int Peak, Formula Ion), double[]> known = [];
    private readonly Adduct bare = Adduct.Bare(polarity);

    /// <summary>For each purity, how much likelier the fragments are as this singly charged ion's than as any of the run's.</summary>
    public double[] Of(int peak, Formula ion) => known.GetOrAdd((peak, ion), static (key, fits) => fits.Fit(key.Peak, key.Ion), this);

    private double[] Fit(int peak, Formula ion)
    {
        var purities = Tuning.Spectra.Purities;
        var ratios = Arrays.Filled(purities.Length, 1.0);
        var parts = new SubFormulas(ion, polarity);
        if (!parts.IsSearchable)
            return ratios;
        var ionMz = bare.ToMz(ion.MonoisotopicMass);
        foreach (var (mz, credit) in spectra.Fragments[peak].Take(Tuning.Spectra.MaxFragments))
        {
            var asOwn = parts.Has(mz, spectra.ToleranceDa(mz)) ? 1 / Chance(parts, ionMz, mz) : 0;
            for (var i = 0; i < ratios.Length; i++)
                ratios[i] *= 1 + (purities[i] * credit * (asOwn - 1));
        }

        return ratios;
    }

    /// <summary>
    /// The share of the run's fragments of about this m/z that the ion explains too. A heavy fragment says only what was lost, and nearly
    /// every ion can lose water, so it is compared with the run's losses.
    /// </summary>
    private double Chance(SubFormulas parts, double ionMz, double mz)
    {
        var isLight = mz < ionMz / 2;
        var pool = isLight ? spectra.FragmentPool : spectra.LossPool;
        var count = Math.Min(Tuning.Spectra.StandIns, pool.Length);
        var first = Math.Clamp(pool.LowerBound(isLight ? mz : ionMz - mz) - (count / 2), 0, pool.Length - count);
        var explained = 0;
        foreach (var mass in pool.AsSpan(first, count))
        {
            var standIn = isLight ? mass : ionMz - mass;
            explained += parts.Has(standIn, spectra.ToleranceDa(standIn)) ? 1 : 0;
        }

        return (explained + 1.0) / (count + 1);
    }
}
