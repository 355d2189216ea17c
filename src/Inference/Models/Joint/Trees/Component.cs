using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>The trees on one anchor, with the times of the first and the last peak that they can hold.</summary>
internal readonly record struct AnchorSpan(int Peak, Range Nodes, double FirstSeconds, double LastSeconds);

/// <summary>Hypothesis trees that share peaks with one another and with no others, so that they can be sampled on their own.</summary>
/// <param name="Peaks">Ascending; the forest numbers them by their place here.</param>
internal sealed record Component(Explanation[] Nodes, int[] Peaks)
{
    /// <summary>The components in the order of their strongest peaks. The trees of one anchor must be adjacent.</summary>
    public static List<Component> Split(Explanation[] trees, int peakCount)
    {
        var sets = new DisjointSets(peakCount);
        var isUsed = new bool[peakCount];
        var roots = new List<int>();
        for (var i = 0; i < trees.Length; i++)
        {
            sets.Join(trees[i].Peak, trees[i - trees[i].ToParent].Peak);
            isUsed[trees[i].Peak] = true;
            if (trees[i].Role == Role.Anchor)
                roots.Add(i);
        }

        var keys = new int[peakCount];
        for (var peak = 0; peak < peakCount; peak++)
            keys[peak] = isUsed[peak] ? sets.Find(peak) : -1;
        var peaksOf = new Buckets(keys, peakCount);
        var rootsOf = new Buckets([.. roots.Select(root => trees[root].Peak)], peakCount);
        var components = new List<Component>();
        var nodeCounts = new int[peakCount];
        foreach (var root in roots)
            nodeCounts[keys[trees[root].Peak]] += trees[root].Size;
        for (var key = 0; key < peakCount; key++)
        {
            if (keys[key] != key)
                continue;
            var nodes = new Explanation[nodeCounts[key]];
            var next = 0;
            foreach (var anchor in peaksOf[key])
            {
                foreach (var r in rootsOf[anchor])
                {
                    trees.AsSpan(roots[r], trees[roots[r]].Size).CopyTo(nodes.AsSpan(next));
                    next += trees[roots[r]].Size;
                }
            }

            components.Add(new Component(nodes, peaksOf[key].ToArray()));
        }

        return components;
    }

    public List<AnchorSpan> Anchors(double[] rtSeconds)
    {
        var anchors = new List<AnchorSpan>();
        for (int start = 0, end; start < Nodes.Length; start = end)
        {
            end = start;
            while (end < Nodes.Length && Nodes[end].Peak == Nodes[start].Peak)
                end += Nodes[end].Size;
            double first = double.MaxValue;
            double last = double.MinValue;
            foreach (ref readonly var node in Nodes.AsSpan(start..end))
            {
                first = Math.Min(first, rtSeconds[node.Peak]);
                last = Math.Max(last, rtSeconds[node.Peak]);
            }
            anchors.Add(new AnchorSpan(Nodes[start].Peak, start..end, first, last));
        }

        return anchors;
    }

    public Component With(IEnumerable<AnchorSpan> anchors)
    {
        var nodes = new List<Explanation>();
        var peaks = new HashSet<int>();
        foreach (var anchor in anchors)
            nodes.AddRange(Nodes.AsSpan(anchor.Nodes));
        foreach (var node in nodes)
            peaks.Add(node.Peak);
        return new Component([.. nodes], [.. peaks.Order()]);
    }

    /// <summary>Visits every formula's root, strongest anchor first.</summary>
    public void ForEachAnchor(Forest forest, Marginals marginals, Action<int, AnchorPosterior> visit)
    {
        double[]? seenStronger = null;
        for (var root = 0; root < forest.Nodes.Length; root = forest.Nodes[root].End)
        {
            if (forest.Nodes[root].Presence is not (>= 0 and var presence))
                continue;
            seenStronger ??= new double[forest.IndicatorCount];
            var leading = marginals.Leading[root];
            var hazard = leading > 0 ? leading / Math.Max(leading, 1 - seenStronger[presence]) : 0;
            seenStronger[presence] += leading;
            var node = Nodes[root];
            visit(root, new AnchorPosterior(node.Formula, node.Peak, node.Ion, node.TheoreticalMz, marginals.Probability[root], hazard));
        }
    }

    public Forest ToForest(long key)
    {
        var indicators = new Dictionary<IndicatorKey, int>(Nodes.Length);
        var nodes = new Node[Nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            ref readonly var node = ref Nodes[i];
            var isRoot = node.Role == Role.Anchor;
            var indicator = Number(new IndicatorKey(node.Peak, node.Formula, node.Ion, node.Isotopologue, node.Origin.Role));
            var presence =
                isRoot && node.Formula >= 0
                    ? Number(new IndicatorKey(-1, node.Formula, -1, IsotopeLabel.Monoisotopic, FeatureRole.None))
                    : -1;
            nodes[i] = new Node(
                Array.BinarySearch(Peaks, node.Peak),
                isRoot ? -1 : i - node.ToParent,
                i + node.Size,
                i - node.ToSlot,
                indicator,
                presence,
                node.Weight,
                node.Role == Role.Satellite
            );
        }

        return new Forest(key, Peaks.Length, indicators.Count, nodes);

        int Number(IndicatorKey indicator)
        {
            ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(indicators, indicator, out var isKnown);
            if (!isKnown)
                number = indicators.Count - 1;
            return number;
        }
    }

    private readonly record struct IndicatorKey(int Peak, int Formula, int Ion, IsotopeLabel Isotopologue, FeatureRole Role)
    {
        public override int GetHashCode() => (((((Peak * 92821) + Formula) * 31) + Ion) * 486187739) + (int)Isotopologue.Low;
    }
}
