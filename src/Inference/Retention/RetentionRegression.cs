using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Ionweave.Inference.Retention;

/// <summary>How well the standards' times are predicted when each is left out of the fit.</summary>
/// <param name="MeanRelative">Of the predicted time, like <paramref name="Relative95"/>.</param>
/// <param name="Q2">The share of the variance in log retention factor that is predicted. At 0 or less, the mean does as well.</param>
internal sealed record RetentionErrors(double MedianSeconds, double MeanRelative, double Relative95, double Q2)
{
    /// <summary>No column repeats a time better than this share of it, whatever a few standards say.</summary>
    public double RelativeSpread => Math.Max(MeanRelative, 0.01);

    /// <summary>The 95th percentile, in spreads.</summary>
    public double Limit => Math.Max(Relative95 / RelativeSpread, 1);
}

/// <summary>Least squares of the log retention factor, log10((t - t0) / t0), on descriptors of the compounds, as in ProbMetab.</summary>
internal sealed class RetentionRegression
{
    // Keeps the fit defined when a descriptor is constant, or follows from the others.
    private const double Ridge = 1e-8;

    // A prediction this many powers of ten from the void time is outside any run.
    private const double MaxLogFactor = 6;

    private readonly (double Mean, double Deviation)[] scales;
    private readonly Matrix<double> covariance;
    private readonly Vector<double> coefficients;

    /// <param name="standards">At least <see cref="MinStandards"/>, each of which <see cref="CanTrainOn"/>.</param>
    public RetentionRegression(Compound[] standards, double voidSeconds)
    {
        StandardCount = standards.Length;
        VoidSeconds = voidSeconds;
        scales =
        [
            .. standards[0]
                .Descriptors.Select(
                    (_, d) =>
                        MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(
                            Array.ConvertAll(standards, s => s.Descriptors[d])
                        )
                ),
        ];
        var design = Matrix<double>.Build.DenseOfRowVectors(standards.Select(standard => Row(standard.Descriptors)));
        var factors = Vector<double>.Build.DenseOfEnumerable(standards.Select(s => Math.Log10((s.RtSeconds - voidSeconds) / voidSeconds)));
        covariance = (design.TransposeThisAndMultiply(design) + (Ridge * Matrix<double>.Build.DenseIdentity(design.ColumnCount))).Inverse();
        coefficients = covariance * design.TransposeThisAndMultiply(factors);

        // A residual over one minus its leverage is the residual of the fit without that standard.
        var leftOut = design
            .EnumerateRows()
            .Select((row, s) => (factors[s] - (row * coefficients)) / Math.Max(1 - Leverage(row), Ridge))
            .ToArray();
        var predicted = leftOut.Select((residual, s) => ToSeconds(factors[s] - residual)).ToArray();
        var misses = predicted.Select((seconds, s) => Math.Abs(standards[s].RtSeconds - seconds)).ToArray();
        var relative = misses.Zip(predicted, (miss, seconds) => miss / seconds).Sorted();
        var variation = (factors - factors.Average()).PointwisePower(2).Sum();
        Errors = new RetentionErrors(
            misses.Sorted().Quantile(0.5),
            relative.Average(),
            relative.Quantile(0.95),
            variation > Ridge ? 1 - (leftOut.Sum(residual => residual * residual) / variation) : 0
        );
    }

    public int StandardCount { get; }

    public double VoidSeconds { get; }

    public RetentionErrors Errors { get; }

    /// <summary>Three for each coefficient, and ten to tell the error at all.</summary>
    public static int MinStandards(int descriptors) => Math.Max(10, 3 * (descriptors + 1));

    public static bool CanTrainOn(Compound standard, double voidSeconds) =>
        standard.RtSeconds > voidSeconds && IsDescribed(standard.Descriptors);

    /// <summary>The spread widens for a compound unlike the standards.</summary>
    public ExpectedTime Predict(double[] descriptors)
    {
        if (!IsDescribed(descriptors))
            return ExpectedTime.Unknown;
        var row = Row(descriptors);
        var seconds = ToSeconds(row * coefficients);
        return new ExpectedTime(seconds, seconds * Errors.RelativeSpread * Math.Sqrt(1 + Leverage(row)));
    }

    private static bool IsDescribed(double[] descriptors) => descriptors.Length > 0 && Array.TrueForAll(descriptors, double.IsFinite);

    private Vector<double> Row(double[] descriptors) =>
        Vector<double>.Build.Dense([
            1,
            .. scales.Zip(descriptors, (scale, value) => scale.Deviation > Ridge ? (value - scale.Mean) / scale.Deviation : 0),
        ]);

    private double Leverage(Vector<double> row) => row * (covariance * row);

    private double ToSeconds(double logFactor) => VoidSeconds * (1 + Math.Pow(10, Math.Min(logFactor, MaxLogFactor)));
}
