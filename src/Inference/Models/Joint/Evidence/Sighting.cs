using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>An instance of a formula, as one round found it.</summary>
/// <param name="Hazard">Its probability given that the formula has no stronger instance among its co-eluting peaks.</param>
internal readonly record struct Sighting(int Formula, int Peak, int Ion, double TheoreticalMz, double Probability, double Hazard)
{
    /// <summary>Visits every formula's root, strongest anchor first.</summary>
    public static void ForEach(Component component, Forest forest, Marginals marginals, Action<int, Sighting> visit)
    {
        double[]? seenStronger = null;
        for (var root = 0; root < forest.Nodes.Length; root = forest.Nodes[root].End)
        {
            if (forest.Nodes[root].Presence is not (>= 0 and var presence))
                continue;
            seenStronger ??= new double[forest.ClaimCount];
            var leading = marginals.Leading[root];
            var hazard = leading > 0 ? leading / Math.Max(leading, 1 - seenStronger[presence]) : 0;
            seenStronger[presence] += leading;
            var node = component.Nodes[root];
            visit(root, new Sighting(node.Formula, node.Peak, node.Ion, node.TheoreticalMz, marginals.Probability[root], hazard));
        }
    }

    /// <summary>
    /// The hazard that it would have had under the prior of a first instance, which is <paramref name="priorRatio"/> times the one used.
    /// </summary>
    public double HazardAsFirst(double priorRatio) => Hazard * priorRatio / (1 - Hazard + (Hazard * priorRatio));
}
