using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>The ordinary samples that a sample sheet puts in one group.</summary>
internal sealed record SampleGroup(string Name, int[] Samples)
{
    /// <summary>In the order of their first sample. Blanks, QCs and samples without a group are in none.</summary>
    public static SampleGroup[] Of(IEnumerable<SampleRole> roles) =>
        [
            .. roles
                .Index()
                .Where(sample => sample.Item is { Kind: SampleKind.Sample, Group.Length: > 0 })
                .GroupBy(sample => sample.Item.Group, sample => sample.Index)
                .Select(group => new SampleGroup(group.Key, [.. group])),
        ];
}

/// <summary>How two nodes correlate in each group, and whether that differs. What cannot be told is NaN.</summary>
internal sealed record Difference(int First, int Second, double[] Correlations, double PValue, double QValue)
{
    public bool Differs => QValue <= GroupComparison.FalseDiscoveryRate;
}

/// <summary>
/// ProbMetab's comparison of correlation networks between groups of samples. Every pair of nodes gets a
/// <see cref="CorrelationTest"/>, and a q-value over all the pairs (Benjamini and Hochberg 1995).
/// </summary>
internal sealed class GroupComparison
{
    public const double FalseDiscoveryRate = 0.05;
    public const int Shuffles = 500;

    private const int PairsPerShuffle = 400;

    private readonly int[][] members;
    private readonly double[][] logs;
    private readonly double[] pValues;
    private readonly double[] sorted;
    private readonly double[] qValues;

    private GroupComparison(Peaks peaks, int[] peakOfNode, SampleGroup[] groups)
    {
        Groups = groups;
        members = Array.ConvertAll(groups, group => group.Samples);
        logs = Array.ConvertAll(peakOfNode, peak => Centre(peaks.IntensitiesOf(peak).ToArray()));
        var shuffled = ShuffledPValues();
        pValues = new double[Place(0, logs.Length)];
        Parallel.For(1, logs.Length, second =>
        {
            for (var first = 0; first < second; first++)
            {
                var p = CorrelationTest.PValue(members, logs[first], logs[second]);
                var asSmall = double.IsNaN(p) ? 0 : shuffled.LowerBound(Math.BitIncrement(p));
                pValues[Place(first, second)] = Math.Max(p, asSmall / (shuffled.Length + 1.0));
            }
        });
        sorted = pValues.Where(double.IsFinite).Sorted();
        qValues = new double[sorted.Length];
        var least = 1.0;
        for (var rank = sorted.Length; rank > 0; rank--)
        {
            least = Math.Min(least, sorted[rank - 1] * sorted.Length / rank);
            qValues[rank - 1] = least;
        }

        DifferingPairs = qValues.Count(q => q <= FalseDiscoveryRate);
    }

    /// <summary>Those with enough samples.</summary>
    public SampleGroup[] Groups { get; }

    public int TestedPairs => sorted.Length;

    public int DifferingPairs { get; }

    /// <summary>Null unless two groups have enough samples, and there are two nodes.</summary>
    public static GroupComparison? Of(Peaks peaks, int[] peakOfNode, SampleGroup[] groups) =>
        Array.FindAll(groups, group => group.Samples.Length >= Correlations.MinSamples) is [_, _, ..] large && peakOfNode.Length > 1
            ? new GroupComparison(peaks, peakOfNode, large)
            : null;

    /// <param name="first">A node below <paramref name="second"/>.</param>
    public Difference Between(int first, int second)
    {
        var p = pValues[Place(first, second)];
        var correlations = Array.ConvertAll(members, samples => CorrelationTest.Within(samples, logs[first], logs[second]).Correlation);
        return new Difference(first, second, correlations, p, double.IsNaN(p) ? p : qValues[sorted.LowerBound(p)]);
    }

    /// <summary>The pairs that differ, the clearest first.</summary>
    public IEnumerable<(int First, int Second)> Discoveries()
    {
        var pairs = new List<(int First, int Second)>();
        for (var second = 1; second < logs.Length && DifferingPairs > 0; second++)
        {
            for (var first = 0; first < second; first++)
            {
                if (pValues[Place(first, second)] <= sorted[DifferingPairs - 1])
                    pairs.Add((first, second));
            }
        }

        return pairs.OrderBy(pair => pValues[Place(pair.First, pair.Second)]);
    }

    private static int Place(int first, int second) => (second * (second - 1) / 2) + first;

    /// <summary>
    /// Log intensities less their group's median, so that shuffling mixes no differences of level. A missing value is NaN:
    /// two features that were given a low value in the same sample would seem to correlate.
    /// </summary>
    private double[] Centre(float[] intensities)
    {
        var values = Array.ConvertAll(intensities, intensity => intensity > 0 ? Math.Log(intensity) : double.NaN);
        foreach (var samples in members)
        {
            var median = values.At(samples).MedianOfKnown();
            foreach (var sample in samples)
                values[sample] -= median;
        }

        return values;
    }

    /// <summary>
    /// The test assumes normal log intensities. One failed injection breaks that, and makes every pair correlate in its group.
    /// It does so in whichever group it is shuffled to, so no p-value is let below its rank among those of shuffled groups.
    /// </summary>
    private double[] ShuffledPValues()
    {
        var all = Arrays.Join(members, samples => samples);
        var found = new double[Shuffles][];
        Parallel.For(0, Shuffles, shuffle =>
        {
            var random = new RandomStream(shuffle);
            var pool = all.ToList();
            var groups = Array.ConvertAll(members, samples => Array.ConvertAll(samples, _ => Draw()));
            found[shuffle] = new double[Math.Min(PairsPerShuffle, Place(0, logs.Length))];
            for (var i = 0; i < found[shuffle].Length; i++)
            {
                var first = random.Next(logs.Length);
                var second = (first + 1 + random.Next(logs.Length - 1)) % logs.Length;
                found[shuffle][i] = CorrelationTest.PValue(groups, logs[first], logs[second]);
            }

            int Draw()
            {
                var place = random.Next(pool.Count);
                var sample = pool[place];
                pool.RemoveAt(place);
                return sample;
            }
        });
        return Arrays.Join(found, part => part).Where(double.IsFinite).Sorted();
    }
}
