using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>How crowded the table is around each peak, leaving the peak itself out: the chance of a match by accident.</summary>
/// <param name="PeaksPerPpm">Over the whole run.</param>
/// <param name="SharePerSecond">Of all peaks.</param>
/// <param name="LatticeRatio">The density of masses on the lattice of formulas, over <paramref name="PeaksPerPpm"/>.</param>
internal sealed record Background(double[] PeaksPerPpm, double[] SharePerSecond, double[] LatticeRatio)
{
    // Masses of organic ions recur at this period, in a narrow band of mass defect.
    private const double NominalDa = 1.0005;

    private static readonly double[] LatticeSteps =
    [
        .. from step in "CH2 C2H4 O H2 H2O CO HN CH2O C2H2".Split(' ')
        from sign in (int[])[1, -1]
        select sign * Formula.Parse(step).MonoisotopicMass,
    ];

    private static TableTuning Tuning => TableTuning.Values;

    public Background Select(int[] peaks) => new(PeaksPerPpm.At(peaks), SharePerSecond.At(peaks), LatticeRatio.At(peaks));

    public static Background Estimate(Peaks peaks, Instrument instrument)
    {
        var repeatPpm = Math.Max(0.4, 1.5 * instrument.SpacingPpm);
        var offsets = OffsetsFromStrongerPpm(peaks.Mz, 4 * repeatPpm);
        var smooth = MassDensity(peaks, offsets, repeatPpm);
        return new(
            smooth,
            TimeDensity(peaks, instrument),
            [.. LatticeDensity(peaks, offsets, repeatPpm, instrument).Zip(smooth, (lattice, all) => lattice / all)]
        );
    }

    /// <summary>
    /// Real ions lie on a lattice, a CH2, an O or the like away from other real ions. This is a kernel density along it: each of the
    /// table's masses lends an equal share to each step from it. A co-eluting one lends nothing, since it may be the peak's own relative.
    /// </summary>
    private static double[] LatticeDensity(Peaks peaks, double[] offsets, double repeatPpm, Instrument instrument)
    {
        var index = new MzIndex(peaks.Mz);
        var density = new double[peaks.Count];
        for (var peak = 0; peak < density.Length; peak++)
        {
            foreach (var step in LatticeSteps)
            {
                foreach (var other in index.Near(peaks.Mz[peak] + step, 6 * repeatPpm))
                {
                    var errorPpm = MzIndex.ErrorPpm(peaks.Mz[other], peaks.Mz[peak] + step);
                    var isApart = Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]) > instrument.SameInstanceSeconds;
                    if (double.IsNaN(offsets[other]) && isApart && Math.Abs(errorPpm) <= 6 * repeatPpm)
                        density[peak] += StudentT.Density(errorPpm, repeatPpm) / LatticeSteps.Length;
                }
            }
        }

        return density;
    }

    /// <summary>
    /// A peak either brings a new mass or repeats that of a stronger one (a tail, an isomer, a contaminant). Without
    /// the second term, a contaminant seen ten times would count as ten coincidences in favour of any formula near it.
    /// </summary>
    private static double[] MassDensity(Peaks peaks, double[] offsets, double repeatPpm)
    {
        var isNew = Array.ConvertAll(offsets, double.IsNaN);
        double newMasses = isNew.Count(value => value);
        var repeatsPerMass = Math.Clamp(1 - (newMasses / peaks.Count), 0.1, 0.9);
        var fine = DefectDensity(peaks.Mz, isNew, Tuning.FineStepDa, Tuning.FineBins);
        var coarse = DefectDensity(peaks.Mz, isNew, Tuning.CoarseStepDa, Tuning.CoarseBins);

        var floorPerDa = Math.Max(
            (1 - Tuning.FineShare - Tuning.CoarseShare) * newMasses / Math.Max(500, peaks.Mz.Max() - peaks.Mz.Min()),
            Tuning.MinMassesPerDa
        );
        var density = new double[peaks.Count];
        for (var peak = 0; peak < density.Length; peak++)
        {
            density[peak] = ((Tuning.FineShare * fine[peak]) + (Tuning.CoarseShare * coarse[peak]) + floorPerDa) * peaks.Mz[peak] * 1e-6;
            if (!isNew[peak])
                density[peak] += repeatsPerMass * StudentT.Density(offsets[peak], repeatPpm);
        }

        return density;
    }

    /// <summary>Each peak's distance from the nearest stronger new mass, or NaN if it is a new mass itself.</summary>
    private static double[] OffsetsFromStrongerPpm(double[] mz, double reachPpm)
    {
        var newMassOfBin = new Dictionary<int, int>();
        var offsets = Arrays.Filled(mz.Length, double.NaN);
        for (var peak = 0; peak < mz.Length; peak++)
        {
            var bin = (int)(Math.Log(mz[peak]) * 1e6 / reachPpm);
            for (var near = bin - 1; near <= bin + 1; near++)
            {
                if (!newMassOfBin.TryGetValue(near, out var stronger))
                    continue;
                var offset = Math.Abs(MzIndex.ErrorPpm(mz[peak], mz[stronger]));
                if (offset <= reachPpm && !(offset > offsets[peak]))
                    offsets[peak] = offset;
            }

            if (double.IsNaN(offsets[peak]))
                newMassOfBin[bin] = peak;
        }

        return offsets;
    }

    /// <summary>Counted peaks per Da, smoothed over neighbouring nominal masses at the same mass defect.</summary>
    private static double[] DefectDensity(double[] mz, bool[] isCounted, double nominalStepDa, int defectBins)
    {
        var rows = new Grid(0, nominalStepDa, (int)(mz.Max() / nominalStepDa) + 2);
        var columns = new Grid(0, 1.0 / defectBins, defectBins + 1);
        var counts = new double[rows.Count][];
        for (var peak = 0; peak < mz.Length; peak++)
        {
            var (row, column) = Locate(peak);
            column.Add(counts[row.Below] ??= new double[columns.Count], isCounted[peak] ? 1 - row.Fraction : 0);
            column.Add(counts[row.Below + 1] ??= new double[columns.Count], isCounted[peak] ? row.Fraction : 0);
        }

        var density = new double[mz.Length];
        for (var peak = 0; peak < mz.Length; peak++)
        {
            var (row, column) = Locate(peak);
            var count = ((1 - row.Fraction) * column.Read(counts[row.Below])) + (row.Fraction * column.Read(counts[row.Below + 1]));
            density[peak] = Math.Max(0, count - (isCounted[peak] ? OwnShare(row) * OwnShare(column) : 0)) * defectBins / nominalStepDa;
        }

        return density;

        // The defect is cut half-way between nominal masses, where singly charged ions are rarest.
        (GridPoint Row, GridPoint Column) Locate(int peak) => (rows.Locate(mz[peak]), columns.Locate(((mz[peak] / NominalDa) + 0.5) % 1));
    }

    private static double[] TimeDensity(Peaks peaks, Instrument instrument)
    {
        const double MinRunSeconds = 300;
        var runSeconds = Math.Max(MinRunSeconds, peaks.RtSeconds.Max() - peaks.RtSeconds.Min());
        var step = Math.Max(Tuning.TimeStepSpreads * instrument.TimeSpreadSeconds, runSeconds / 2000);
        var grid = new Grid(peaks.RtSeconds.Min(), step, (int)(runSeconds / step) + 2);
        var counts = new double[grid.Count];
        foreach (var seconds in peaks.RtSeconds)
            grid.Locate(seconds).Add(counts, 1);

        // In a short table the neighbours in time are mostly a peak's own relatives, so the even part takes over.
        var evenPeaks = Tuning.EvenPeaks + (Tuning.EvenShare * peaks.Count);
        return Array.ConvertAll(peaks.RtSeconds, seconds =>
        {
            var point = grid.Locate(seconds);
            return ((Math.Max(0, point.Read(counts) - OwnShare(point)) / step) + (evenPeaks / runSeconds)) / (peaks.Count + evenPeaks);
        });
    }

    private static double OwnShare(GridPoint point) => (point.Fraction * point.Fraction) + ((1 - point.Fraction) * (1 - point.Fraction));
}
