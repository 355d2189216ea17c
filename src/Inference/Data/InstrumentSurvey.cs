using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>Takes first estimates of the instrument from the partners of the strongest peaks, which need no database.</summary>
internal sealed class InstrumentSurvey(Peaks peaks, double windowPpm)
{
    // The median of |t| with 3 degrees of freedom.
    private const double MedianOfT = 0.765;

    // From 15N to 13C, the fine structure that the most compounds have; and how far from M + n any lies.
    private const double NitrogenGapDa = 0.00632;
    private const double FineStructureDa = 0.011;

    // H2O, NH3, Na - H, K - H, HCl, HCOOH, CH3COOH and HCOONa: distances between ions of one compound in either polarity.
    private static readonly double[] IonDistances = [18.01056, 17.02655, 21.98194, 37.95588, 35.97668, 46.00548, 60.02113, 67.98742];

    private readonly MzIndex index = new(peaks.Mz);
    private readonly int probes = Math.Min(Tuning.Probes, peaks.Count / 4);
    private readonly double[] times = peaks.RtSeconds.Sorted();

    private static TableTuning Tuning => TableTuning.Values;

    private double RunSeconds => times.Quantile(0.99) - times.Quantile(0.01);

    private double ReachSeconds => Math.Max(10, RunSeconds / 50);

    /// <param name="resolution">0 to estimate that too.</param>
    public static Instrument Estimate(Peaks peaks, double windowPpm, double resolution) =>
        new InstrumentSurvey(peaks, windowPpm).Estimate(resolution);

    private Instrument Estimate(double resolution)
    {
        // No isotope lies 0.03 below 13C, so partners there are chance.
        var carbons = Partners(Element.Carbon13Shift);
        var share =
            probes < Tuning.MinPairs
                ? 1
                : Math.Max(0, CountIsotopeLike(carbons) - CountIsotopeLike(Partners(Element.Carbon13Shift - 0.03))) / probes;
        var isTelling = share >= Tuning.MinIsotopeShare && carbons.Count >= Tuning.MinPairs;
        var (seconds, spacingPpm) = isTelling ? (Median(carbons, pair => pair.Seconds), Median(carbons, pair => pair.Ppm)) : FromIons();
        var minSpread = Math.Max(0.1, Tuning.MinSpreadScans * ScanSeconds(times));
        var spread = Math.Max(minSpread, double.IsNaN(seconds) ? Tuning.UsualSpreadSeconds : Tuning.WeakPeakFactor * seconds);
        return new Instrument(
            windowPpm,
            resolution > 0 ? resolution : EstimateResolution(carbons, share, 3 * spread),
            double.IsNaN(spacingPpm) ? windowPpm / 10 : Math.Max(Tuning.MinSpacingPpm, Tuning.WeakPeakFactor * spacingPpm),
            spread,
            minSpread,
            Math.Max(Tuning.CoElutionSpreads * spread, Math.Min(RunSeconds / 100, Tuning.CoElutionSeconds)),
            peaks.LogIntensity[peaks.Count / 2],
            share
        );
    }

    private static double Median(IEnumerable<Pair> pairs, Func<Pair, double> error) => pairs.Select(error).MedianOfKnown() / MedianOfT;

    /// <summary>For each probe that has any, the nearest in time of the weaker peaks at a distance.</summary>
    private List<Pair> Partners(double distanceMz)
    {
        var pairs = new List<Pair>();
        for (var peak = 0; peak < probes; peak++)
        {
            var nearest = new Pair(peak, -1, ReachSeconds, 0);
            foreach (var other in index.Near(peaks.Mz[peak] + distanceMz, windowPpm))
            {
                var gap = Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]);
                var ppm = Math.Abs(MzIndex.ErrorPpm(peaks.Mz[other], peaks.Mz[peak] + distanceMz));
                if (other > peak && ppm <= windowPpm && gap < nearest.Seconds)
                    nearest = new Pair(peak, other, gap, ppm);
            }

            if (nearest.Partner >= 0)
                pairs.Add(nearest);
        }

        return pairs;
    }

    /// <summary>A typical compound's 13C peak has 1% for every 20 Da. These pairs are within fivefold of that.</summary>
    private double CountIsotopeLike(List<Pair> pairs) =>
        pairs.Count(pair =>
            Math.Abs(peaks.LogIntensity[pair.Partner] - peaks.LogIntensity[pair.Peak] - Math.Log(peaks.Mz[pair.Peak] / 2000)) < Math.Log(5)
        );

    /// <summary>Many such pairs are chance, so the spread is that of the likeliest mixture of co-eluting and evenly spread ones.</summary>
    private (double Seconds, double Ppm) FromIons()
    {
        var pairs = IonDistances.SelectMany(distance => Partners(distance).Concat(Partners(-distance))).ToArray();
        var reach = ReachSeconds;
        var (_, spread, related) = (
            from step in Enumerable.Range(0, 24)
            from share in (double[])[0.1, 0.2, 0.35, 0.5, 0.7, 0.9]
            let scale = reach / 6 * Math.Pow(0.8, step)
            select (pairs.Sum(pair => Math.Log(1 - share + (share * 2 * reach * StudentT.Density(pair.Seconds, scale)))), scale, share)
        ).Max();
        return related * pairs.Length < Tuning.MinPairs
            ? (double.NaN, double.NaN)
            : (spread, Median(pairs.Where(pair => pair.Seconds < 2 * spread), pair => pair.Ppm));
    }

    /// <summary>
    /// From the closest pairs among the isotopologues of strong peaks, erring high: a peak that the model has merged away costs a true
    /// formula far more than expecting one too many. Where peaks are strong enough to show fine structure and none does, it is merged.
    /// </summary>
    private double EstimateResolution(List<Pair> carbons, double isotopeShare, double coElutionSeconds)
    {
        if (isotopeShare < Tuning.MinIsotopeShare)
            return Tuning.UnresolvedResolution;
        var needed = carbons.SelectMany(pair => Enumerable.Range(1, 3).SelectMany(shift => NeededAt(pair.Peak, shift))).Sorted();
        var weakest = peaks.LogIntensity[peaks.Count - 1 - (peaks.Count / 50)];
        var telling = carbons
            .Where(pair => peaks.LogIntensity[pair.Peak] > weakest + Math.Log(Tuning.FineStructureHeight))
            .Select(pair => peaks.Mz[pair.Peak])
            .Sorted();
        if (needed.Length >= Math.Max(3, Math.Min(Tuning.MinPairs, telling.Length / 4)))
            return Tuning.ResolutionMargin * needed.Quantile(0.9);
        return telling.Length < 3
            ? (probes == Tuning.Probes ? Tuning.UnresolvedResolution : Tuning.UsualResolution)
            : Math.Clamp(Needed(telling.Quantile(0.1), NitrogenGapDa) / 2, Tuning.LowestResolution, Tuning.UnresolvedResolution);

        static double Needed(double mz, double gapDa) => mz * Math.Sqrt(mz / 200) / gapDa;

        IEnumerable<double> NeededAt(int peak, int shift)
        {
            var centre = peaks.Mz[peak] + (shift * 1.001);
            var cluster = index
                .Near(centre, FineStructureDa / centre * 1e6)
                .ToArray()
                .Where(other => other > peak && Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]) <= coElutionSeconds)
                .Select(other => peaks.Mz[other])
                .Where(mz => Math.Abs(mz - centre) <= FineStructureDa)
                .Sorted();
            return cluster
                .Zip(cluster.Skip(1))
                .Where(two => MzIndex.ErrorPpm(two.Second, two.First) > Tuning.DuplicatePpm)
                .Select(two => Needed(centre, two.Second - two.First));
        }
    }

    /// <summary>The usual step between distinct times where many peaks share them, and otherwise 0.</summary>
    private static double ScanSeconds(double[] sortedTimes)
    {
        var steps = new List<double>();
        for (var i = 1; i < sortedTimes.Length; i++)
        {
            if (sortedTimes[i] > sortedTimes[i - 1])
                steps.Add(sortedTimes[i] - sortedTimes[i - 1]);
        }

        // In a sparse table the shared times are those of whole compounds, and the steps lie between compounds.
        return steps.Count >= 100 && steps.Count < 0.7 * sortedTimes.Length ? Math.Min(6, steps.Sorted().Quantile(0.25)) : 0;
    }

    private readonly record struct Pair(int Peak, int Partner, double Seconds, double Ppm);
}
