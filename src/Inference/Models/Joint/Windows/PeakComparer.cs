using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>Compares peaks across samples and, where raw runs were given, by shape.</summary>
/// <remarks>A weak peak's profile is noisy, whatever it belongs to, so pairs with one have bins of their own.</remarks>
internal sealed class PeakComparer(Peaks peaks, PeakShapes? shapes, Instrument instrument)
{
    public const int ShapeBinCount = 1 + (2 * CosineBins);

    private const int CosineBins = 8;

    private static readonly double[] CosineEdges = [0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.993];

    public SampleProfiles Profiles { get; } = new(peaks);

    /// <summary>
    /// 0 for a pair without profiles, 1 for two strong peaks, and 2 where one is weak. Cosines are compared within these.
    /// </summary>
    public static int Stratum(int shapeBin) => (shapeBin + CosineBins - 1) / CosineBins;

    public static double LowestCosine(int shapeBin) => (shapeBin - 1) % CosineBins is > 0 and var bin ? CosineEdges[bin - 1] : 0;

    /// <summary>The pairs among some ascending peaks, numbered by their place in that list.</summary>
    public static PeakShapes Select(PeakShapes all, int[] peaks)
    {
        var pairs = new List<ShapePair>();
        for (var first = 0; first < peaks.Length; first++)
        {
            for (var i = Search(all.Pairs, peaks[first], 0); i < all.Pairs.Length && all.Pairs[i].First == peaks[first]; i++)
            {
                if (Array.BinarySearch(peaks, all.Pairs[i].Second) is >= 0 and var second)
                    pairs.Add(new ShapePair(first, second, all.Pairs[i].Cosine));
            }
        }

        return new PeakShapes(all.HasProfile.At(peaks), [.. pairs]);
    }

    public Likeness Compare(int first, int second) => Likeness.Of(Profiles.CorrelationBin(first, second), ShapeBin(first, second));

    /// <summary>
    /// Peaks that lie close in time have alike profiles whether they are related or not, and the model counts time already.
    /// So chance cosines come from pairs about as close as related ones, which include those and so err on the cautious side.
    /// </summary>
    public double[] ChanceShapes()
    {
        const int Partners = 8;
        var counts = Arrays.Filled(ShapeBinCount, 1.0);
        var byTime = shapes is null ? [] : Arrays.SortOrder(peaks.RtSeconds);
        var random = new RandomStream(0);
        var seconds = peaks.RtSeconds.At(byTime);
        for (var i = 0; i < byTime.Length; i++)
        {
            var near = seconds.LowerBound(seconds[i] + (3 * instrument.TimeSpreadSeconds)) - i - 1;
            for (var n = 0; n < Math.Min(near, Partners); n++)
                counts[ShapeBin(byTime[i], byTime[i + 1 + (near <= Partners ? n : random.Next(near))])]++;
        }

        var total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }

    private static int Search(ShapePair[] pairs, int first, int second)
    {
        int low = 0;
        int high = pairs.Length;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (pairs[middle].First < first || (pairs[middle].First == first && pairs[middle].Second < second))
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private int ShapeBin(int a, int b)
    {
        if (shapes is null || !shapes.HasProfile[a] || !shapes.HasProfile[b])
            return 0;
        var first = Math.Min(a, b);
        var second = Math.Max(a, b);
        var at = Search(shapes.Pairs, first, second);
        var isListed = at < shapes.Pairs.Length && shapes.Pairs[at].First == first && shapes.Pairs[at].Second == second;
        return 1
            + (peaks.LogIntensity[second] < instrument.WeakLogIntensity ? CosineBins : 0)
            + CosineEdges.LowerBound(isListed ? shapes.Pairs[at].Cosine : 0);
    }
}
