using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>One anchor's trees, where they were built.</summary>
internal readonly record struct AnchorTrees(AnchorOutline Outline, Explanation[] OfWindow)
{
    public ArraySegment<Explanation> Nodes => new(OfWindow, Outline.FirstNode, Outline.NodeCount);
}

/// <summary>A <see cref="Component"/> whose trees have not been copied out of their windows.</summary>
/// <param name="Anchors">Strongest first.</param>
/// <param name="Peaks">Ascending.</param>
internal sealed record AnchorGroup(AnchorTrees[] Anchors, int[] Peaks)
{
    /// <summary>Joins the windows' components where they share a peak. The groups are in the order of their strongest peaks.</summary>
    public static List<AnchorGroup> Of(WindowTrees[] windows, int peakCount)
    {
        var sets = new DisjointSets(peakCount);
        var keys = Arrays.Filled(peakCount, -1);
        var treesOf = new AnchorTrees[peakCount];
        foreach (var (nodes, anchors, links) in windows)
        {
            foreach (var anchor in anchors)
                treesOf[anchor.Peak] = new AnchorTrees(anchor, nodes);
            foreach (var (peak, strongest) in links)
            {
                sets.Join(peak, strongest);
                keys[peak] = peak;
            }
        }

        foreach (ref var key in keys.AsSpan())
            key = key < 0 ? -1 : sets.Find(key);
        var peaksOf = new Buckets(keys, peakCount);
        var groups = new List<AnchorGroup>();
        for (var key = 0; key < peakCount; key++)
        {
            if (keys[key] == key)
            {
                groups.Add(
                    new AnchorGroup(Array.FindAll(treesOf.At(peaksOf[key]), trees => trees.OfWindow is not null), peaksOf[key].ToArray())
                );
            }
        }

        return groups;
    }

    public Component ToComponent() => new(Arrays.Join(Array.ConvertAll(Anchors, trees => trees.Nodes)), Peaks);
}
