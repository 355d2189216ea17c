using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Ionweave.Tests.Inference.Models.Network;

public class CorrelationTests
{
    [Theory]
    [InlineData(12, 8)]
    [InlineData(8, 30)]
    public void PartialCorrelations_AreThoseOfTheShrunkMatrixWrittenOut(int count, int samples)
    {
        var peaks = Chain(count, samples, linked: count, seed: 1);
        var logs = Enumerable.Range(0, count).Select(p => peaks.IntensitiesOf(p).ToArray().Select(x => Math.Log(x)).ToArray()).ToArray();
        var scores = logs.Select(row => row.Select(x => (x - row.Mean()) / row.StandardDeviation()).ToArray()).ToArray();
        var plain = Correlation.PearsonMatrix(logs);
        var pairs = (from i in Enumerable.Range(0, count) from j in Enumerable.Range(0, i) select (i, j)).ToArray();
        var variances = pairs.Sum(p => scores[p.i].Zip(scores[p.j], (a, b) => a * b).Variance() * samples / Math.Pow(samples - 1, 2));
        var shrinkage = variances / pairs.Sum(p => plain[p.i, p.j] * plain[p.i, p.j]);
        var inverse = (((1 - shrinkage) * plain) + (shrinkage * Matrix<double>.Build.DenseIdentity(count))).Inverse();

        var correlations = new Correlations([.. Enumerable.Range(0, count).Select(peak => Correlations.Profile(peaks, peak))]);

        Assert.Equal(shrinkage, correlations.Shrinkage, 9);
        foreach (var (i, j) in pairs)
        {
            Assert.Equal(plain[i, j], correlations.Pearson(i, j), 1e-9);
            Assert.Equal(-inverse[i, j] / Math.Sqrt(inverse[i, i] * inverse[j, j]), correlations.Partial(i, j), 1e-9);
        }
    }

    [Fact]
    public void PartialCorrelation_DropsTheEdgeThatAThirdFeatureExplains()
    {
        var overlay = CorrelationOverlay.Of(Chain(3, 300, linked: 3, seed: 1), [0, 1, 2], 0.75);

        Assert.True(overlay.Between(0, 1) is { IsCorrelated: true, IsPartiallyCorrelated: true });
        Assert.True(overlay.Between(0, 2) is { IsCorrelated: true, IsPartiallyCorrelated: false });
    }

    [Theory]
    [InlineData(6)]
    [InlineData(20)]
    [InlineData(100)]
    public void UnrelatedFeatures_RarelyGetAnEdge(int samples)
    {
        var overlays = Enumerable
            .Range(0, 40)
            .Select(seed => CorrelationOverlay.Of(Chain(40, samples, 0, seed), [.. Enumerable.Range(0, 40)], 0));

        // Each of the two kinds may err in one study of twenty.
        Assert.InRange(overlays.Count(overlay => overlay.StrongestPairs().Any()), 0, 8);
    }

    [Fact]
    public void ConstantAndMostlyMissingFeatures_HaveNoCorrelation()
    {
        float[] intensities = [1, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7, 7, 0, 0, 0, 4, 5, 6, 0, 4, 6, 8, 10, 12];
        var overlay = CorrelationOverlay.Of(new Peaks(new double[4], new double[4], new double[4], 6, intensities), [0, 1, 2, 3], 0.75);

        Assert.Equal(Association.Unknown, overlay.Between(0, 1));
        Assert.Equal(Association.Unknown, overlay.Between(0, 2));
        Assert.Equal(1, overlay.Between(0, 3).Correlation, 9);
    }

    /// <summary>Each of the first features follows the one before it, and the rest are independent.</summary>
    private static Peaks Chain(int count, int samples, int linked, int seed)
    {
        var random = new Random(seed);
        var logs = new double[count * samples];
        for (var i = 0; i < logs.Length; i++)
        {
            logs[i] =
                i >= samples && i < linked * samples ? logs[i - samples] + Normal.Sample(random, 0, 0.4) : Normal.Sample(random, 10, 1);
        }

        return new Peaks(new double[count], new double[count], new double[count], samples, [.. logs.Select(log => (float)Math.Exp(log))]);
    }
}
