namespace Ionweave.Inference.Sharding;

/// <summary>How large shards may grow. The plan follows from these and the data, never from the number of threads or nodes.</summary>
/// <param name="MatchPeaks">Peaks in one time window of matching.</param>
/// <param name="MatchIons">Formulas times adducts in one m/z range of matching.</param>
/// <param name="WindowPeaks">Peaks in one time window of weighing and learning.</param>
/// <param name="ComponentPeaks">A larger component is cut in time.</param>
/// <param name="ShardNodes">Hypothesis nodes in one shard of sampling.</param>
internal sealed record ShardLimits(int MatchPeaks, int MatchIons, int WindowPeaks, int ComponentPeaks, int ShardNodes)
{
    public static ShardLimits Default { get; } = new(50_000, 50_000, 800, 4000, 6000);

    public static ShardLimits Unsharded { get; } = new(int.MaxValue, int.MaxValue, int.MaxValue, int.MaxValue, int.MaxValue);

    /// <summary>Cuts a list into the fewest parts of at most that size, as evenly as it can.</summary>
    public static int[][] Divide(int[] items, int maxSize)
    {
        var parts = ((items.Length - 1) / maxSize) + 1;
        return
        [
            .. Enumerable
                .Range(0, parts)
                .Select(part => items[(int)((long)items.Length * part / parts)..(int)((long)items.Length * (part + 1) / parts)]),
        ];
    }
}
