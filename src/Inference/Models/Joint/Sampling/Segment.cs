using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>One segment of one chain, over the forests that still need it.</summary>
/// <param name="Forests">The same array for all chains and rounds of a shard, so that a cluster sends it once.</param>
/// <param name="Foci">For each open forest, and the same array for all chains; empty in the first round.</param>
/// <param name="Open">Indices into <paramref name="Forests"/>.</param>
/// <param name="Holders">For each open forest, the state to go on from; null to start afresh.</param>
internal sealed record Segment(Forest[] Forests, Focus[] Foci, int[] Open, ChainSettings Settings, int[][]? Holders)
{
    public long Cost =>
        Settings.Sweeps * (Holders is null ? Open.Sum(f => (long)Forests[f].Nodes.Length) : Foci.Sum(focus => 8L * focus.NearPeaks.Length));

    public long PeakSweeps =>
        (Settings.WarmupSweeps + Settings.Sweeps)
        * (Holders is null ? Open.Sum(f => (long)Forests[f].PeakCount) : Foci.Sum(focus => (long)focus.SlowPeaks.Length));

    public ChainTrace[] Run(CancellationToken cancellation) =>
        [
            .. Open.Select(
                (f, i) =>
                    Holders is null
                        ? Chain.Run(Forests[f], Settings, null, cancellation)
                        : Narrow(Chain.Run(Forests[f], Settings, new ChainStart(Holders[i], Foci[i]), cancellation), Forests[f], Foci[i])
            ),
        ];

    /// <summary>Leaves an extension with the marginals and draws of <see cref="Focus.SlowNodes"/>, since no others are used.</summary>
    private static ChainTrace Narrow(ChainTrace trace, Forest forest, Focus focus)
    {
        var slow = focus.SlowNodes(forest);
        var isUsed = new bool[forest.IndicatorCount];
        foreach (var node in slow)
        {
            isUsed[forest.Nodes[node].Indicator] = true;
            if (forest.Nodes[node].Presence is >= 0 and var presence)
                isUsed[presence] = true;
        }

        var words = trace.IndicatorBits.Length / Math.Max(1, trace.Indicators.Length);
        var indicators = new List<int>();
        var bits = new List<ulong>();
        foreach (var (row, indicator) in trace.Indicators.Index().Where(row => isUsed[row.Item]))
        {
            indicators.Add(indicator);
            bits.AddRange(trace.IndicatorBits.AsSpan(row * words, words));
        }

        return trace with
        {
            Marginals = trace.Marginals.At(slow),
            Indicators = [.. indicators],
            IndicatorBits = [.. bits],
        };
    }
}
