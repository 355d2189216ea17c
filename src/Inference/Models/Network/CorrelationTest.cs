using MathNet.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>Tests whether two features have the same correlation in every group of samples.</summary>
internal static class CorrelationTest
{
    // Two features that are exact multiples would otherwise have an infinite z, whose rounding errors would differ.
    private const double MaxCorrelation = 0.9999;

    /// <summary>Pearson's, over the samples in which neither value is NaN. It is NaN if they are too few, or a value is constant.</summary>
    public static (double Correlation, int Samples) Within(int[] samples, double[] first, double[] second)
    {
        const double LeastSquares = 1e-9;
        var count = 0;
        double sumX = 0;
        double sumY = 0;
        double sumXX = 0;
        double sumYY = 0;
        double sumXY = 0;
        foreach (var sample in samples)
        {
            var x = first[sample];
            var y = second[sample];
            if (double.IsNaN(x + y))
                continue;
            count++;
            sumX += x;
            sumY += y;
            sumXX += x * x;
            sumYY += y * y;
            sumXY += x * y;
        }

        var squaresX = sumXX - (sumX * sumX / count);
        var squaresY = sumYY - (sumY * sumY / count);
        var isKnown = count >= Correlations.MinSamples && Math.Min(squaresX, squaresY) > LeastSquares;
        return (isKnown ? (sumXY - (sumX * sumY / count)) / Math.Sqrt(squaresX * squaresY) : double.NaN, count);
    }

    /// <summary>
    /// The likelihood ratio: the least sum over the groups of (2n - 5) ln cosh(z - c) for any common c, where z is Fisher's
    /// transform of a correlation over n samples. Among many samples this is Fisher's z test. Among few, z has far heavier tails
    /// than a normal law, and the tails are where the discoveries of many tests lie. NaN if fewer than two groups have a correlation.
    /// </summary>
    public static double PValue(int[][] groups, double[] first, double[] second)
    {
        const int MaxOnStack = 64;
        var r = groups.Length <= MaxOnStack ? stackalloc double[groups.Length] : new double[groups.Length];
        var weights = groups.Length <= MaxOnStack ? stackalloc double[groups.Length] : new double[groups.Length];
        var known = 0;
        foreach (var samples in groups)
        {
            var (correlation, count) = Within(samples, first, second);
            if (double.IsNaN(correlation))
                continue;
            r[known] = Math.Clamp(correlation, -MaxCorrelation, MaxCorrelation);
            weights[known++] = (2 * count) - 5;
        }

        if (known < 2)
            return double.NaN;
        var common = Common(r[..known], weights);
        var statistic = 0.0;
        for (var g = 0; g < known; g++)
            statistic += weights[g] * Math.Log((1 - (r[g] * common)) / Math.Sqrt((1 - (r[g] * r[g])) * (1 - (common * common))));
        statistic = Math.Max(0, statistic);
        return known == 2
            ? SpecialFunctions.Erfc(Math.Sqrt(statistic / 2))
            : SpecialFunctions.GammaUpperRegularized((known - 1) / 2.0, statistic / 2);
    }

    /// <summary>tanh c, where the weighted sum of tanh(z - c) is 0. That sum falls as c rises.</summary>
    private static double Common(ReadOnlySpan<double> r, ReadOnlySpan<double> weights)
    {
        const int Halvings = 24;
        var common = 0.0;
        var step = 0.5;
        for (var i = 0; i < Halvings; i++)
        {
            var slope = 0.0;
            for (var g = 0; g < r.Length; g++)
                slope += weights[g] * (r[g] - common) / (1 - (r[g] * common));
            common += Math.CopySign(step, slope);
            step /= 2;
        }

        return common;
    }
}
