using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>
/// Splits an instance's odds against background and an unknown compound by kind of evidence. Both readings of the anchor are summed
/// from their nodes' factors as one kind after another is let in, so what they share, such as a plain 13C peak, counts for neither.
/// </summary>
internal sealed class EvidenceBreakdown
{
    private readonly Explanation[] nodes;
    private readonly Node[] places;

    // For each peak, its trees, and the anchor that most likely holds it as a child, or -1.
    private readonly (int First, int End)[] trees;
    private readonly int[] holders;

    public EvidenceBreakdown(SolvedPiece piece)
    {
        nodes = piece.Piece.Component.Nodes;
        places = piece.Piece.Forest.Nodes;
        trees = new (int, int)[piece.Piece.Forest.PeakCount];
        holders = Arrays.Filled(trees.Length, -1);
        for (var root = 0; root < places.Length; root = places[root].End)
        {
            ref var range = ref trees[places[root].Peak];
            range = (range.End > 0 ? range.First : root, places[root].End);
        }

        var held = new double[trees.Length];
        foreach (var (first, end) in trees)
        {
            for (var node = first; node < end; node++)
            {
                held[places[node].Peak] += places[node].Parent >= 0 ? piece.Posterior.Marginals.Probability[node] : 0;
                if (held[places[node].Peak] > 0.5)
                    holders[places[node].Peak] = places[first].Peak;
            }

            for (var node = first; node < end; node++)
                held[places[node].Peak] = 0;
        }
    }

    public InstanceEvidence Of(int root)
    {
        var anchor = places[root].Peak;
        var steps = new double[(int)EvidenceKind.Count];
        var before = 0.0;
        for (var upto = EvidenceKind.Prior; upto < EvidenceKind.Count; upto++)
        {
            var rivals = 1.0;
            for (var other = trees[anchor].First; other < trees[anchor].End; other = places[other].End)
                rivals += nodes[other].Formula < 0 && upto >= EvidenceKind.Mass ? Sum(other, anchor, upto) : 0;
            var odds = Math.Log10(Sum(root, anchor, upto) / rivals);
            steps[(int)upto] = odds - before;
            before = odds;
        }

        return new InstanceEvidence(steps);
    }

    /// <summary>A peak counts as far as no other instance holds it, and a satellite against what its peaks are worth alone.</summary>
    private double Sum(int top, int anchor, EvidenceKind upto)
    {
        var logWeight = 0.0;
        for (var kind = 0; kind <= (int)upto; kind++)
            logWeight += nodes[top].Factors[kind];
        var product = Math.Exp(logWeight);
        var slotTotal = 1.0;
        for (var child = top + 1; child < places[top].End; child = places[child].End)
        {
            if (places[child].Slot == child)
            {
                product *= slotTotal;
                slotTotal = 1;
            }

            var peak = places[child].Peak;
            var isSatellite = places[child].IsSatellite;
            if (upto >= (isSatellite ? EvidenceKind.Adducts : EvidenceKind.Isotopes) && (holders[peak] < 0 || holders[peak] == anchor))
                slotTotal += Sum(child, anchor, upto) / (isSatellite && trees[peak].End > 0 ? 1 + Sum(trees[peak].First, anchor, upto) : 1);
        }

        return product * slotTotal;
    }
}
