using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>Where learning starts. These values are also its prior, so a table too short to learn from stays near them.</summary>
internal static class StartingParameters
{
    private const double HalfDecade = 1.15;

    public static JointParameters For(
        Peaks peaks,
        Instrument instrument,
        IonType[] ions,
        int formulaCount,
        ChanceLikeness chance,
        bool hasShapes
    )
    {
        // From a decade below the weakest peaks, where nothing is detected, to five and a half above them.
        var levels = peaks.LogIntensity.Sorted();
        var grid = new Grid(levels.Quantile(0.02) - (2 * HalfDecade), HalfDecade, 14);
        var halfDetected = Math.Min(levels.Quantile(0.15), grid.Knot(3));
        var counts = CountPeaks(levels, grid);
        var total = counts.Sum();

        var logMz = new Grid(Math.Log(peaks.Mz.Min()), 0.08, (int)(Math.Log(peaks.Mz.Max() / peaks.Mz.Min()) / 0.08) + 2);
        var frequencies = ions.Sum(ion => ion.Frequency);
        var anchorShares = Array.ConvertAll(ions, ion => ion.Frequency / frequencies);
        var unknownAdducts = Adducts(relativeToShare: 1.5, sharedError: 0);
        return new JointParameters(
            grid,
            IntensityDensity: Array.ConvertAll(counts, count => (count + 1) / ((total + grid.Count) * grid.Step)),
            BackgroundShare: grid.Tabulate(level => 0.1 + (0.5 * (1 - Rising(level, halfDetected + 2)))),
            UnknownShare: Flat(0.25),
            new PresenceModel(
                Arrays.Filled(FormulaClasses.Count, Math.Min(0.3, (5 + (0.05 * peaks.Count)) / formulaCount)),
                0.3,
                Flat(1),
                Flat(1),
                Arrays.Filled(PresenceModel.Neighbours.Count, 1.0),
                TimeAgreement: 0.85
            ),
            new MassModel(logMz, new double[logMz.Count], new double[logMz.Count], Flat(instrument.WindowPpm / 6)),
            [
                Isotopes(detected: 0.93, ratioSpread: 0.12),
                Isotopes(detected: 0.65, ratioSpread: 0.2),
                Isotopes(detected: 0.4, ratioSpread: 0.3),
                Isotopes(detected: 0.35, ratioSpread: 0.3),
            ],
            IsotopeLinks: Links(instrument.TimeSpreadSeconds),
            AdductLinks: Links(1.5 * instrument.TimeSpreadSeconds),
            anchorShares,
            KnownAdducts: Adducts(relativeToShare: 3, sharedError: 0.5),
            unknownAdducts,
            DifferenceRates: Array.ConvertAll(IonDifference.Among(ions), difference =>
                difference.Pairs.Sum(pair => anchorShares[pair.From] * unknownAdducts.Probabilities[pair.To])
            )
        );

        double[] Flat(double value) => Arrays.Filled(grid.Count, value);

        IsotopeModel Isotopes(double detected, double ratioSpread) =>
            new(
                grid.Tabulate(level => detected * Rising(level, halfDetected)),
                Flat(0),
                grid.Tabulate(level => ratioSpread + (0.2 * (1 - Rising(level, halfDetected + 1.5)))),
                Flat(instrument.SpacingPpm)
            );

        LinkModel Links(double timeSpread) =>
            new(
                Flat(timeSpread),
                Tilt(
                    chance.Correlations,
                    bin => peaks.SampleCount < SampleProfiles.MinSamples ? 0 : 2 * SampleProfiles.LowerEdge(bin),
                    _ => 0
                ),
                Tilt(chance.Shapes, bin => hasShapes ? 3 * PeakComparer.LowestCosine(bin) : 0, PeakComparer.Stratum)
            );

        AdductModel Adducts(double relativeToShare, double sharedError) =>
            new(
                Array.ConvertAll(anchorShares, share => Math.Min(0.6, 0.01 + (relativeToShare * share))),
                sharedError,
                Flat(Math.Max(instrument.WindowPpm / 10, instrument.SpacingPpm))
            );
    }

    public static double[] CountPeaks(IEnumerable<double> logIntensities, Grid grid)
    {
        var counts = new double[grid.Count];
        foreach (var level in logIntensities)
            grid.Locate(level).Add(counts, 1);
        return counts;
    }

    /// <summary>Ratios that rise with likeness, and average 1 over unrelated pairs.</summary>
    private static double[] Tilt(double[] chanceShares, Func<int, double> logRatio, Func<int, int> stratum) =>
        LikenessRatios.Of([.. chanceShares.Select((share, bin) => share * Math.Exp(logRatio(bin)))], chanceShares, stratum);

    private static double Rising(double level, double midpoint) => 1 / (1 + Math.Exp((midpoint - level) / 0.6));
}
