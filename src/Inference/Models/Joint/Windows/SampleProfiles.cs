using System.Runtime.Intrinsics;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>Compares peaks across samples: how well they correlate, and the ratio of their intensities.</summary>
internal sealed class SampleProfiles
{
    public const int BinCount = 11;

    // Sums run in this many lanes on every processor, and are added in a fixed order, so that results do not depend on it.
    private const int Lanes = 8;

    // Roughly even in Fisher's z. The last bin holds the pairs that have no correlation.
    private static readonly double[] BinEdges = [-0.5, 0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.993];

    private readonly Peaks peaks;
    private readonly float[]?[] standardised;

    public SampleProfiles(Peaks peaks)
    {
        this.peaks = peaks;
        standardised = new float[]?[peaks.Count];
    }

    /// <summary>The lowest correlation in a bin.</summary>
    public static double LowerEdge(int bin) =>
        bin == 0 ? -1
        : bin > BinEdges.Length ? 0
        : BinEdges[bin - 1];

    /// <summary>The share of unrelated co-eluting pairs in each bin, from neighbours in time, few of which are related.</summary>
    public static double[] ChanceShares(Peaks peaks)
    {
        const int Pairs = 4000;
        const int Offset = 7;
        var shares = Arrays.Filled(BinCount, 1.0);
        if (peaks.SampleCount >= Tuning.Laws.MinSamples)
        {
            var profiles = new SampleProfiles(peaks);
            var byTime = Arrays.SortOrder(peaks.RtSeconds);
            for (var i = 0; i + Offset < byTime.Length; i += 1 + (byTime.Length / Pairs))
                shares[profiles.CorrelationBin(byTime[i], byTime[i + Offset])]++;
        }

        var total = shares.Sum();
        return Array.ConvertAll(shares, count => count / total);
    }

    /// <summary>Bins Pearson's correlation of log intensities.</summary>
    public int CorrelationBin(int first, int second)
    {
        if (peaks.SampleCount < Tuning.Laws.MinSamples)
            return BinCount - 1;
        var a = standardised[first] ??= Standardise(first);
        var b = standardised[second] ??= Standardise(second);
        if (a.Length == 0 || b.Length == 0)
            return BinCount - 1;
        var products = Vector256<float>.Zero;
        var i = 0;
        for (; i + Lanes <= a.Length; i += Lanes)
            products += Vector256.Create(a, i) * Vector256.Create(b, i);
        var correlation = Total(products);
        for (; i < a.Length; i++)
            correlation += a[i] * b[i];
        return BinEdges.LowerBound(correlation);
    }

    /// <summary>Over the samples that show both, because a weak peak's missing values would otherwise pull its mean down.</summary>
    public double LogRatio(int peak, int reference)
    {
        double sum = 0;
        double referenceSum = 0;
        if (peaks.SampleCount > 1)
        {
            ReadOnlySpan<float> a = peaks.IntensitiesOf(peak);
            ReadOnlySpan<float> b = peaks.IntensitiesOf(reference);
            var sums = Vector256<float>.Zero;
            var referenceSums = Vector256<float>.Zero;
            var i = 0;
            for (; i + Lanes <= a.Length; i += Lanes)
            {
                var x = Vector256.Create(a[i..]);
                var y = Vector256.Create(b[i..]);
                var both = Vector256.GreaterThan(x, Vector256<float>.Zero) & Vector256.GreaterThan(y, Vector256<float>.Zero);
                sums += x & both;
                referenceSums += y & both;
            }

            if (i > 0)
            {
                sum = Total(sums);
                referenceSum = Total(referenceSums);
            }
            for (; i < a.Length; i++)
            {
                if (a[i] > 0 && b[i] > 0)
                {
                    sum += a[i];
                    referenceSum += b[i];
                }
            }
        }

        return sum > 0 ? Math.Log(sum / referenceSum) : peaks.LogIntensity[peak] - peaks.LogIntensity[reference];
    }

    private static float Total(Vector256<float> v) => v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];

    /// <summary>Centred and of length 1, or empty for a flat profile. A missing value counts as half the smallest one seen.</summary>
    private float[] Standardise(int peak)
    {
        var intensities = peaks.IntensitiesOf(peak);
        var smallest = float.MaxValue;
        foreach (var intensity in intensities)
        {
            if (intensity > 0)
                smallest = Math.Min(smallest, intensity);
        }

        var profile = new float[intensities.Length];
        double mean = 0;
        double squares = 0;
        for (var i = 0; i < profile.Length; i++)
        {
            profile[i] = MathF.Log(Math.Max(intensities[i] / smallest, 0.5f));
            mean += profile[i] / (double)profile.Length;
        }
        foreach (var value in profile)
            squares += (value - mean) * (value - mean);
        if (squares < 1e-9)
            return [];
        for (var i = 0; i < profile.Length; i++)
            profile[i] = (float)((profile[i] - mean) / Math.Sqrt(squares));
        return profile;
    }
}
