using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Sampling;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Hypothesis trees that share peaks with one another and with no others, so that they can be sampled on their own.</summary>
/// <param name="Peaks">Ascending; the forest numbers them by their place here.</param>
internal sealed record Component(Explanation[] Nodes, int[] Peaks)
{
    /// <summary>The components in the order of their strongest peaks. The trees of one anchor must be adjacent.</summary>
    public static List<Component> Split(Explanation[] trees, double[] rtSeconds) =>
        AnchorGroup.Of([WindowTrees.Of(trees, rtSeconds)], rtSeconds.Length).ConvertAll(group => group.ToComponent());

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
