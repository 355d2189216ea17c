using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Where one anchor's trees lie among its window's nodes, and how far they reach.</summary>
/// <param name="StrongestPeak">Of all that they can hold; likewise the first and the last time.</param>
internal readonly record struct AnchorOutline(
    int Peak,
    int FirstNode,
    int NodeCount,
    int StrongestPeak,
    double FirstSeconds,
    double LastSeconds
);

/// <summary>A peak that some tree can hold, and the strongest peak that the window's trees connect it with.</summary>
internal readonly record struct PeakLink(int Peak, int Strongest);

/// <summary>A window's trees with their components, so that shards can be planned without a look at any node.</summary>
internal sealed record WindowTrees(Explanation[] Nodes, AnchorOutline[] Anchors, PeakLink[] Links)
{
    /// <param name="trees">Those of one anchor must be adjacent.</param>
    public static WindowTrees Of(Explanation[] trees, double[] rtSeconds)
    {
        var sets = new DisjointSets(rtSeconds.Length);
        var isUsed = new bool[rtSeconds.Length];
        var anchors = new List<AnchorOutline>();
        for (int start = 0, end; start < trees.Length; start = end)
        {
            var anchor = trees[start].Peak;
            var strongest = anchor;
            var first = double.MaxValue;
            var last = double.MinValue;
            for (end = start; end < trees.Length && (trees[end].Role != Role.Anchor || trees[end].Peak == anchor); end++)
            {
                var peak = trees[end].Peak;
                sets.Join(peak, anchor);
                isUsed[peak] = true;
                strongest = Math.Min(strongest, peak);
                first = Math.Min(first, rtSeconds[peak]);
                last = Math.Max(last, rtSeconds[peak]);
            }

            anchors.Add(new AnchorOutline(anchor, start, end - start, strongest, first, last));
        }

        var used = Enumerable.Range(0, isUsed.Length).Where(peak => isUsed[peak]);
        return new WindowTrees(trees, [.. anchors], [.. used.Select(peak => new PeakLink(peak, sets.Find(peak)))]);
    }

    /// <summary>Changes every peak from its number in the window to that in the whole run.</summary>
    public void Renumber(int[] peakIds)
    {
        foreach (ref var node in Nodes.AsSpan())
        {
            var origin = node.Origin.HasParent ? node.Origin with { Source = peakIds[node.Origin.Source] } : node.Origin;
            node = node with { Peak = peakIds[node.Peak], Origin = origin };
        }

        foreach (ref var anchor in Anchors.AsSpan())
            anchor = anchor with { Peak = peakIds[anchor.Peak], StrongestPeak = peakIds[anchor.StrongestPeak] };
        foreach (ref var link in Links.AsSpan())
            link = new PeakLink(peakIds[link.Peak], peakIds[link.Strongest]);
    }
}
