using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Ionweave.Inference.Models.Network;

/// <summary>
/// Correlations of log intensities across samples, and partial correlations from the correlation matrix shrunk towards
/// the identity, which has an inverse even with more peaks than samples (Schäfer and Strimmer 2005, SAGMB 4:32).
/// </summary>
internal sealed class Correlations
{
    public const int MinSamples = 6;

    // Only a matrix without any noise reaches this, and would otherwise have no inverse.
    private const double MinShrinkage = 1e-6;

    private readonly double[][] profiles;
    private readonly double[][] precision;

    /// <param name="profiles">Each from <see cref="Profile"/>.</param>
    public Correlations(double[][] profiles)
    {
        this.profiles = profiles;
        Shrinkage = EstimateShrinkage();
        precision = Invert();
    }

    public int Count => profiles.Length;

    public int SampleCount => profiles[0].Length;

    /// <summary>From 0, the sample correlations as they are, to 1, none of them.</summary>
    public double Shrinkage { get; }

    /// <summary>
    /// Log intensities, centred and of length 1. Where the peak was not detected, half its lowest intensity stands in.
    /// Null for a peak that does not vary, or that is missing from most samples.
    /// </summary>
    public static double[]? Profile(Peaks peaks, int peak)
    {
        var intensities = peaks.IntensitiesOf(peak).ToArray();
        var detected = Array.FindAll(intensities, intensity => intensity > 0);
        if (2 * detected.Length <= intensities.Length || !intensities.AsSpan().ContainsAnyExcept(intensities[0]))
            return null;
        var lowest = detected.Min() / 2.0;
        var logs = Array.ConvertAll(intensities, intensity => Math.Log(Math.Max(intensity, lowest)));
        var mean = logs.Average();
        var length = Math.Sqrt(logs.Sum(log => (log - mean) * (log - mean)));
        return Array.ConvertAll(logs, log => (log - mean) / length);
    }

    public double Pearson(int first, int second) => FixedOrder.Dot(profiles[first], profiles[second]);

    public double Partial(int first, int second) =>
        -precision[first][second] / Math.Sqrt(precision[first][first] * precision[second][second]);

    /// <summary>The summed variances of the correlations over their summed squares.</summary>
    private double EstimateShrinkage()
    {
        double squares = 0;
        double squaredProducts = 0;
        for (var i = 0; i < Count; i++)
        {
            for (var j = 0; j < i; j++)
                squares += 2 * Math.Pow(Pearson(i, j), 2);
        }

        for (var sample = 0; sample < SampleCount; sample++)
        {
            var second = profiles.Sum(row => Math.Pow(row[sample], 2));
            var fourth = profiles.Sum(row => Math.Pow(row[sample], 4));
            squaredProducts += (second * second) - fourth;
        }

        var variances = ((SampleCount * squaredProducts) - squares) / (SampleCount - 1);
        return squares > 0 ? Math.Clamp(variances / squares, MinShrinkage, 1) : 1;
    }

    /// <summary>Up to a factor. With fewer samples than peaks, Woodbury's identity leaves only a matrix of samples to invert.</summary>
    private double[][] Invert()
    {
        var data = Matrix<double>.Build.DenseOfRowArrays(profiles) * Math.Sqrt((1 - Shrinkage) / Shrinkage);
        var identity = Matrix<double>.Build.DenseIdentity(Math.Min(Count, SampleCount));
        if (Count <= SampleCount)
            return (identity + data.TransposeAndMultiply(data)).Cholesky().Solve(identity).ToRowArrays();
        var rows = data.ToRowArrays();
        var solved = (identity + data.TransposeThisAndMultiply(data)).Cholesky().Solve(data.Transpose()).ToColumnArrays();
        var inverse = new double[Count][];
        for (var i = 0; i < Count; i++)
        {
            inverse[i] = new double[Count];
            for (var j = 0; j < Count; j++)
                inverse[i][j] = (i == j ? 1 : 0) - FixedOrder.Dot(rows[i], solved[j]);
        }

        return inverse;
    }
}
