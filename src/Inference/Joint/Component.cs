using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sampling;

namespace Ionweave.Inference.Joint;

/// <summary>Hypothesis trees that share peaks with one another and with no others, so that they can be sampled on their own.</summary>
/// <param name="Peaks">Ascending; the forest numbers them by their place here.</param>
internal sealed record Component(Explanation[] Nodes, int[] Peaks)
{
    /// <summary>The components in the order of their strongest peaks. The trees of one anchor must be adjacent.</summary>
    public static List<Component> Split(Explanation[] trees, int peakCount)
    {
        var leader = Enumerable.Range(0, peakCount).ToArray();
        var isUsed = new bool[peakCount];
        var roots = new List<int>();
        for (var i = 0; i < trees.Length; i++)
        {
            var (a, b) = (Find(trees[i].Peak), Find(trees[i - trees[i].ToParent].Peak));
            leader[Math.Max(a, b)] = Math.Min(a, b);
            isUsed[trees[i].Peak] = true;
            if (trees[i].Role == Role.Anchor)
                roots.Add(i);
        }

        var keys = new int[peakCount];
        for (var peak = 0; peak < peakCount; peak++)
            keys[peak] = isUsed[peak] ? Find(peak) : -1;
        var peaksOf = new Buckets(keys, peakCount);
        var rootsOf = new Buckets([.. roots.Select(root => trees[root].Peak)], peakCount);
        var components = new List<Component>();
        var nodes = new List<Explanation>();
        for (var key = 0; key < peakCount; key++)
        {
            if (keys[key] != key)
                continue;
            nodes.Clear();
            foreach (var anchor in peaksOf[key])
            {
                foreach (var r in rootsOf[anchor])
                    nodes.AddRange(trees.AsSpan(roots[r], trees[roots[r]].Size));
            }

            components.Add(new Component([.. nodes], peaksOf[key].ToArray()));
        }

        return components;

        int Find(int peak)
        {
            while (leader[peak] != peak)
                peak = leader[peak] = leader[leader[peak]];
            return peak;
        }
    }

    public Component WithAnchors(Predicate<int> isKept)
    {
        var nodes = new List<Explanation>();
        for (var root = 0; root < Nodes.Length; root += Nodes[root].Size)
        {
            if (isKept(Nodes[root].Peak))
                nodes.AddRange(Nodes.AsSpan(root, Nodes[root].Size));
        }

        return new Component([.. nodes], [.. nodes.Select(node => node.Peak).Distinct().Order()]);
    }

    public Forest ToForest(long key)
    {
        var claims = new Dictionary<ClaimKey, int>();
        var nodes = new Node[Nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            ref readonly var node = ref Nodes[i];
            var isRoot = node.Role == Role.Anchor;
            var claim = Number(new ClaimKey(node.Peak, node.Formula, node.Ion, node.Isotopologue));
            var presence = isRoot && node.Formula >= 0 ? Number(new ClaimKey(-1, node.Formula, -1, IsotopeLabel.Monoisotopic)) : -1;
            nodes[i] = new Node(
                Array.BinarySearch(Peaks, node.Peak),
                isRoot ? -1 : i - node.ToParent,
                i + node.Size,
                i - node.ToSlot,
                claim,
                presence,
                node.Weight,
                node.Role == Role.Satellite
            );
        }

        return new Forest(key, Peaks.Length, claims.Count, nodes);

        int Number(ClaimKey claim) => claims.TryGetValue(claim, out var number) ? number : claims[claim] = claims.Count;
    }

    private readonly record struct ClaimKey(int Peak, int Formula, int Ion, IsotopeLabel Isotopologue);
}
