using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using MathNet.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>How two features go together across samples. The coefficients are NaN where they cannot be told.</summary>
internal sealed record Association(double Correlation, double PartialCorrelation, bool IsCorrelated, bool IsPartiallyCorrelated)
{
    public static Association Unknown { get; } = new(double.NaN, double.NaN, false, false);
}

/// <summary>
/// Decides which correlations among a graph's nodes are edges, at a false discovery rate of 5% (Benjamini and Hochberg 1995).
/// </summary>
internal sealed class CorrelationOverlay
{
    /// <summary>For each kind of correlation. A batch effect correlates everything, and such a graph shows nothing.</summary>
    public const int MaxEdgesPerNode = 4;

    private const double FalseDiscoveryRate = 0.05;

    private readonly Correlations correlations;
    private readonly int[] nodes;
    private readonly double minPearson;
    private readonly double minPartial;

    private CorrelationOverlay(Correlations correlations, int[] nodes, double minCorrelation)
    {
        this.correlations = correlations;
        this.nodes = nodes;
        var pearsons = Sizes(correlations.Pearson);
        var partials = Sizes(correlations.Partial);
        minPearson = Threshold(pearsons, correlations.SampleCount - 1, minCorrelation);

        // With too few samples for the exact null law, its width is read off the bulk of the pairs, as Schäfer and Strimmer do.
        const double MedianOfHalfNormal = 0.6745;
        var freedom = correlations.SampleCount - nodes.Length + 1.0;
        if (freedom < 4)
            freedom = Math.Clamp(Math.Pow(MedianOfHalfNormal / partials.Quantile(0.5), 2), 2, 1e15);
        minPartial = Threshold(partials, freedom, double.Epsilon);
    }

    public double Shrinkage => correlations.Shrinkage;

    public static CorrelationOverlay? Of(Peaks peaks, int[] peakOfNode, double minCorrelation)
    {
        if (peaks.SampleCount < Correlations.MinSamples)
            return null;
        var profiles = Array.ConvertAll(peakOfNode, peak => Correlations.Profile(peaks, peak));
        int[] nodes = [.. Enumerable.Range(0, profiles.Length).Where(node => profiles[node] is not null)];
        return nodes.Length < 2 ? null : new CorrelationOverlay(new Correlations(profiles.At(nodes)!), nodes, minCorrelation);
    }

    public Association Between(int firstNode, int secondNode)
    {
        var first = Array.BinarySearch(nodes, firstNode);
        var second = Array.BinarySearch(nodes, secondNode);
        if (first < 0 || second < 0)
            return Association.Unknown;
        var pearson = correlations.Pearson(first, second);
        var partial = correlations.Partial(first, second);
        return new Association(pearson, partial, Math.Abs(pearson) >= minPearson, Math.Abs(partial) >= minPartial);
    }

    /// <summary>Pairs of nodes, the lower first. A pair that stands out in both ways comes twice.</summary>
    public IEnumerable<(int First, int Second)> StrongestPairs() =>
        Strongest(correlations.Pearson, minPearson).Concat(Strongest(correlations.Partial, minPartial));

    /// <summary>The smallest size that is a discovery, where the square of a null coefficient is Beta(1/2, (freedom - 1)/2).</summary>
    private static double Threshold(double[] sortedSizes, double freedom, double floor)
    {
        // Below this a size would fail even as the only test, which saves most of the tail areas.
        var first = sortedSizes.LowerBound(Math.Max(floor, Math.Min(0.8, 1.7 / Math.Sqrt(freedom))));
        for (var i = first; i < sortedSizes.Length; i++)
        {
            if (TailArea(Math.Min(1, sortedSizes[i])) <= FalseDiscoveryRate * (sortedSizes.Length - i) / sortedSizes.Length)
                return sortedSizes[i];
        }

        return double.PositiveInfinity;

        double TailArea(double size) =>
            freedom > 1000
                ? SpecialFunctions.Erfc(size * Math.Sqrt(freedom / 2))
                : SpecialFunctions.BetaRegularized((freedom - 1) / 2, 0.5, 1 - (size * size));
    }

    private double[] Sizes(Func<int, int, double> coefficient)
    {
        var sizes = new double[nodes.Length * (nodes.Length - 1) / 2];
        for (int second = 1, next = 0; second < nodes.Length; second++)
        {
            for (var first = 0; first < second; first++)
                sizes[next++] = Math.Abs(coefficient(first, second));
        }

        Array.Sort(sizes);
        return sizes;
    }

    private IEnumerable<(int, int)> Strongest(Func<int, int, double> coefficient, double minSize)
    {
        var pairs = new List<(int First, int Second, double Size)>();
        for (var second = 1; second < nodes.Length; second++)
        {
            for (var first = 0; first < second; first++)
            {
                if (Math.Abs(coefficient(first, second)) is var size && size >= minSize)
                    pairs.Add((nodes[first], nodes[second], size));
            }
        }

        return pairs.OrderByDescending(pair => pair.Size).Take(MaxEdgesPerNode * nodes.Length).Select(pair => (pair.First, pair.Second));
    }
}
