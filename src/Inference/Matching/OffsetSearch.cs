using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Matching;

/// <summary>Finds a table's mass offset and spread.</summary>
internal static class OffsetSearch
{
    private static TableTuning Tuning => TableTuning.Values;

    /// <summary>
    /// Fits a mixture by a search over a grid: a share of the peaks is one of the calibrants near it, at a common offset, and
    /// the errors of the rest are spread evenly.
    /// </summary>
    /// <param name="calibrants">
    /// Lists of neutral masses, each of which has its own say, so that a huge one cannot drown a telling one.
    /// </param>
    public static MassCalibration Find(Peaks peaks, Adduct ion, params IEnumerable<double>[] calibrants)
    {
        var reach = Tuning.MaxOffsetPpm * 1.3;
        double[] probes = [.. peaks.Mz.Take(Tuning.OffsetProbes).DistinctBy(mz => Math.Round(mz, 2))];
        var lists = Array.ConvertAll(calibrants, list => Errors(probes, DistinctMzNear(probes, list, ion), reach));
        var best = (Evidence: 0.0, Offset: 0.0, Spread: 1.0);
        foreach (var spread in (double[])[1, 3])
            Search(0, Tuning.MaxOffsetPpm, spread);
        for (var spread = 0.3; spread < 8; spread *= 1.3)
            Search(best.Offset, 2 * spread, spread);
        return best.Evidence < Tuning.MinOffsetEvidence ? new(double.NaN, double.NaN) : new(Math.Round(best.Offset, 1), best.Spread);

        void Search(double centre, double range, double spread)
        {
            var step = range > 2 * spread ? spread : spread / 2;
            for (var offset = centre - range; offset <= centre + range; offset += step)
            {
                var evidence = lists.Sum(errors => LogLikelihoodRatio(errors, offset, spread, reach));
                if (evidence > best.Evidence)
                    best = (evidence, offset, spread);
            }
        }
    }

    /// <summary>Ascending. Most of a large database is far from every probe, and is not sorted.</summary>
    private static double[] DistinctMzNear(double[] probes, IEnumerable<double> masses, Adduct ion)
    {
        const int BinsPerMz = 100;
        var reach = 2 * Tuning.MaxOffsetPpm * 1e-6;
        var isNear = new bool[2 + (int)(BinsPerMz * probes.DefaultIfEmpty().Max() * (1 + reach))];
        foreach (var probe in probes)
            isNear.AsSpan((int)(BinsPerMz * probe * (1 - reach))..(1 + (int)(BinsPerMz * probe * (1 + reach)))).Fill(true);
        var mz = masses
            .Select(ion.ToMz)
            .Where(one => (uint)(int)(BinsPerMz * one) < isNear.Length && isNear[(int)(BinsPerMz * one)])
            .Sorted();
        var count = 0;
        for (var i = 0; i < mz.Length; i++)
        {
            if (count == 0 || mz[i] != mz[count - 1])
                mz[count++] = mz[i];
        }

        return mz[..count];
    }

    private static double[][] Errors(double[] probes, double[] calibrantMz, double reachPpm) =>
        [
            .. from mz in probes
            let first = calibrantMz.LowerBound(mz * (1 - (reachPpm * 1e-6)))
            let end = calibrantMz.LowerBound(mz * (1 + (reachPpm * 1e-6)))
            where end > first && end - first <= Tuning.MaxCalibrants
            select Array.ConvertAll(calibrantMz[first..end], known => MzIndex.ErrorPpm(mz, known)),
        ];

    /// <summary>At the best of a few shares of true matches.</summary>
    private static double LogLikelihoodRatio(double[][] errors, double offset, double spread, double reach)
    {
        ReadOnlySpan<double> shares = [0.1, 0.3, 0.6, 0.9];
        var totals = new double[shares.Length];
        foreach (var ofPeak in errors)
        {
            var ratio = 0.0;
            foreach (var error in ofPeak)
                ratio += 2 * reach * StudentT.Density(error - offset, spread) / ofPeak.Length;
            for (var i = 0; i < totals.Length; i++)
                totals[i] += Math.Log(1 - shares[i] + (shares[i] * ratio));
        }

        return totals.Max();
    }
}
