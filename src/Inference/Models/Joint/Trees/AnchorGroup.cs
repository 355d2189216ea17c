using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// A <see cref="Component"/> whose trees still lie where they were built, so that a large one is copied only in its cuts.
/// </summary>
/// <param name="Anchors">The trees of each, strongest anchor first.</param>
/// <param name="Peaks">Ascending.</param>
internal sealed record AnchorGroup(ArraySegment<Explanation>[] Anchors, int[] Peaks)
{
    /// <summary>In the order of their strongest peaks. The trees of one anchor must be adjacent.</summary>
    public static List<AnchorGroup> Of(Explanation[][] parts, int peakCount)
    {
        var sets = new DisjointSets(peakCount);
        var isUsed = new bool[peakCount];
        var treesOf = new ArraySegment<Explanation>[peakCount];
        foreach (var trees in parts)
        {
            for (int start = 0, end; start < trees.Length; start = end)
            {
                var anchor = trees[start].Peak;
                for (end = start; end < trees.Length && (trees[end].Role != Role.Anchor || trees[end].Peak == anchor); end++)
                {
                    sets.Join(trees[end].Peak, anchor);
                    isUsed[trees[end].Peak] = true;
                }

                treesOf[anchor] = new ArraySegment<Explanation>(trees, start, end - start);
            }
        }

        var keys = new int[peakCount];
        for (var peak = 0; peak < peakCount; peak++)
            keys[peak] = isUsed[peak] ? sets.Find(peak) : -1;
        var peaksOf = new Buckets(keys, peakCount);
        var groups = new List<AnchorGroup>();
        for (var key = 0; key < peakCount; key++)
        {
            if (keys[key] == key)
                groups.Add(new AnchorGroup(Array.FindAll(treesOf.At(peaksOf[key]), trees => trees.Count > 0), peaksOf[key].ToArray()));
        }

        return groups;
    }

    /// <summary>For each anchor, the times of the first and the last peak that its trees can hold.</summary>
    public (double FirstSeconds, double LastSeconds)[] Reaches(double[] rtSeconds) => Array.ConvertAll(Anchors, trees =>
        {
            var first = double.MaxValue;
            var last = double.MinValue;
            foreach (ref readonly var node in trees.AsSpan())
            {
                first = Math.Min(first, rtSeconds[node.Peak]);
                last = Math.Max(last, rtSeconds[node.Peak]);
            }

            return (first, last);
        });

    public Component ToComponent() => new(Join(Anchors), Peaks);

    /// <summary>With the anchors at these places alone.</summary>
    public Component ToComponent(int[] anchors)
    {
        var nodes = Join(Anchors.At(anchors));
        var isUsed = new bool[Peaks[^1] + 1];
        foreach (ref readonly var node in nodes.AsSpan())
            isUsed[node.Peak] = true;
        return new Component(nodes, Array.FindAll(Peaks, peak => isUsed[peak]));
    }

    private static Explanation[] Join(ArraySegment<Explanation>[] anchors)
    {
        var nodes = GC.AllocateUninitializedArray<Explanation>(anchors.Sum(trees => trees.Count));
        var next = 0;
        foreach (var trees in anchors)
        {
            trees.CopyTo(nodes, next);
            next += trees.Count;
        }

        return nodes;
    }
}
