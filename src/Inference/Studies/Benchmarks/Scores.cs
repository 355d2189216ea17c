using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Benchmarks;

/// <param name="Claimed">The mean probability of the formulas in the bin.</param>
/// <param name="Observed">The share of them that is present.</param>
internal readonly record struct CalibrationBin(double From, double To, double Count, double Claimed, Estimate Observed);

/// <summary>The formulas that a threshold accepts.</summary>
/// <param name="Found">The share of the present formulas that is among them.</param>
internal readonly record struct Accepted(double Threshold, double Count, Estimate DecoyShare, Estimate Found);

/// <summary>
/// The figures of one model under one condition, as means over its seeds. Features of one compound stand or fall together,
/// so the curves' intervals come from resampling whole formulas. Seeds reuse the one sample, and so add no trials to a share.
/// </summary>
/// <param name="Sure">Formulas with a probability of 0.9 or more.</param>
/// <param name="ByQValue">At each of <see cref="QValues"/>.</param>
internal sealed record Scores(
    Estimate[] Precision,
    Estimate[] Recall,
    Estimate[] F1,
    Estimate[] Tpr,
    Accepted Sure,
    Accepted[] ByQValue,
    CalibrationBin[] Calibration
)
{
    public const int Resamples = 400;

    public static readonly double[] QValues = [0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5];

    // The crowd of formulas near 0 would make any model look calibrated.
    private static readonly double[] BinEdges = [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1];

    public Estimate PeakF1 => F1[Array.IndexOf(Curves.Thresholds, 0.5)];

    public Estimate PeakPrecision => Precision[Array.IndexOf(Curves.Thresholds, 0.5)];

    public Estimate PeakRecall => Recall[Array.IndexOf(Curves.Thresholds, 0.5)];

    public Estimate TprAt(double falsePositiveRate) => Tpr[Array.IndexOf(Curves.FalsePositiveRates, falsePositiveRate)];

    public Accepted AtQValue(double qValue) => ByQValue[Array.IndexOf(QValues, qValue)];

    /// <param name="resamples">0 for curves without intervals.</param>
    public static Scores Of(Verdicts[] seeds, int resamples = Resamples)
    {
        var curves = Array.ConvertAll(seeds, verdicts => Curves.Of(verdicts, _ => 1));
        var resampled = Cores.Map(resamples, resample =>
            Array.ConvertAll(seeds, verdicts => Curves.Of(verdicts, formula => Copies(formula, resample)))
        );
        var compounds = Arrays.Join(seeds, verdicts => verdicts.Compounds);
        return new Scores(
            Along(curve => curve.Precision),
            Along(curve => curve.Recall),
            Along(curve => curve.F1),
            Along(curve => curve.Tpr),
            Accept(0.9, compound => compound.Probability >= 0.9),
            Array.ConvertAll(QValues, limit => Accept(limit, compound => compound.QValue <= limit)),
            [.. BinEdges.Zip(BinEdges.Skip(1), Bin).Where(bin => bin.Count > 0)]
        );

        Estimate[] Along(Func<Curves, double[]> curve) =>
            [
                .. curve(curves[0])
                    .Select(
                        (_, point) =>
                        {
                            var spread = resampled
                                .Select(resample => Arrays.MeanOfKnown(resample.Select(seed => curve(seed)[point])))
                                .Where(double.IsFinite)
                                .Sorted();
                            var value = Arrays.MeanOfKnown(curves.Select(seed => curve(seed)[point]));
                            return spread.Length > 0
                                ? new Estimate(value, spread.Quantile(0.025), spread.Quantile(0.975))
                                : new Estimate(value, double.NaN, double.NaN);
                        }
                    ),
            ];

        double PerSeed(Func<CompoundVerdict, bool> test) => (double)compounds.Count(test) / seeds.Length;

        Accepted Accept(double threshold, Func<CompoundVerdict, bool> isAccepted)
        {
            var all = PerSeed(isAccepted);
            var present = PerSeed(compound => compound.IsPresent && isAccepted(compound));
            return new Accepted(
                threshold,
                all,
                Estimate.OfShare(all - present, all),
                Estimate.OfShare(present, PerSeed(compound => compound.IsPresent))
            );
        }

        CalibrationBin Bin(double from, double to)
        {
            var held = Array.FindAll(compounds, compound => compound.Probability >= from && (compound.Probability < to || to == 1));
            var all = (double)held.Length / seeds.Length;
            var present = (double)held.Count(compound => compound.IsPresent) / seeds.Length;
            return new CalibrationBin(
                from,
                to,
                all,
                Arrays.MeanOfKnown(held.Select(compound => compound.Probability)),
                Estimate.OfShare(present, all)
            );
        }
    }

    /// <summary>The Poisson bootstrap: a formula's count depends on nothing else, so it is the same under every seed and model.</summary>
    private static int Copies(long formula, int resample)
    {
        var uniform = Lottery.Uniform(formula, ~resample);
        var copies = 0;
        for (var chance = 1 / Math.E; (uniform -= chance) > 0 && copies < 12; chance /= copies)
            copies++;
        return copies;
    }
}
