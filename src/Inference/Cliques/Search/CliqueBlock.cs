using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>
/// Peaks that are searched together, with the gain of every pair in a square matrix. Gains are whole numbers, so that
/// sums are exact and a move that is taken back leaves no trace.
/// </summary>
/// <param name="Start">The cliques to go on from, each named by a number below the block's size; null to start afresh.</param>
internal sealed record CliqueBlock(int[] Peaks, int[] Gains, int[]? Start)
{
    public const int MaxSize = 1000;
    public const int Scale = 1 << 16;

    /// <summary>The gain of a pair with cosine 0.</summary>
    public const int Forbidden = int.MinValue;

    /// <summary>
    /// Gains lie between -20 and 11, so a node's sum with a clique is below this only if it holds a forbidden pair, and then always.
    /// </summary>
    public const long LeastLawfulSum = -21L * MaxSize * Scale;

    public int Size => Peaks.Length;

    public ReadOnlySpan<int> this[int node] => Gains.AsSpan(node * Size, Size);

    /// <param name="nodeOfPeak">Scratch that is -1 for every peak, before and after.</param>
    public static CliqueBlock Of(SimilarityNetwork network, int[] peaks, int[]? start, int[] nodeOfPeak)
    {
        var gains = GC.AllocateUninitializedArray<int>(peaks.Length * peaks.Length);
        Array.Fill(gains, Forbidden);
        for (var node = 0; node < peaks.Length; node++)
            nodeOfPeak[peaks[node]] = node;
        for (var node = 0; node < peaks.Length; node++)
        {
            var row = gains.AsSpan(node * peaks.Length, peaks.Length);
            row[node] = 0;
            foreach (var link in network[peaks[node]])
            {
                if (nodeOfPeak[link.Peak] is >= 0 and var other)
                    row[other] = (int)MathF.Round(link.Gain * Scale);
            }
        }

        foreach (var peak in peaks)
            nodeOfPeak[peak] = -1;
        return new CliqueBlock(peaks, gains, start);
    }

    /// <summary>
    /// Two partitions agree on some unions of cliques. Within each smallest such union either may be used whatever
    /// happens elsewhere, so taking the better one in each is at least as good as the better of the two.
    /// </summary>
    /// <returns>Cliques named by their lowest node.</returns>
    public int[] KeepBest(int[] first, int[] second)
    {
        var unions = new DisjointSets(Size);
        var advantage = new long[Size];
        var a = Describe(first);
        var b = Describe(second);
        for (var node = 0; node < Size; node++)
        {
            unions.Join(node, a.Lowest[node]);
            unions.Join(node, b.Lowest[node]);
        }

        for (var node = 0; node < Size; node++)
            advantage[unions.Find(node)] += b.Gains[node] - a.Gains[node];
        for (var node = 0; node < Size; node++)
        {
            if (advantage[unions.Find(node)] > 0)
                a.Lowest[node] = b.Lowest[node];
        }

        return a.Lowest;
    }

    private (int[] Lowest, long[] Gains) Describe(int[] cliques)
    {
        var members = new Buckets(cliques, Size);
        var lowest = new int[Size];
        var gains = new long[Size];
        for (var node = 0; node < Size; node++)
        {
            lowest[node] = members[cliques[node]][0];
            foreach (var other in members[cliques[node]])
                gains[node] += Gains[(node * Size) + other];
        }

        return (lowest, gains);
    }
}
