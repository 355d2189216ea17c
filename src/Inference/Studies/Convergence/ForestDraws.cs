using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;

namespace Ionweave.Inference.Studies.Convergence;

/// <summary>
/// The <c>joint</c> model in a convergence study. A shard's quantities are its forests' indicators, one forest after another.
/// </summary>
internal static class ForestDraws
{
    public static ChainDraws Draw(Forest[] forests, ChainOrder order, CancellationToken cancellation = default)
    {
        var settings = new ChainSettings(order.Seed, order.Chain, Round: 0, WarmupSweeps: 0, order.Sweeps);
        var logWeights = new double[order.Draws];
        List<int> held = [];
        List<ulong> bits = [];
        var firstIndicator = 0;
        foreach (var forest in forests)
        {
            // From 128 draws on, the halves of a trace fill whole words, so its bits are laid out as a study's are.
            var trace = Chain.Run(forest, settings, start: null, cancellation);
            for (var draw = 0; draw < logWeights.Length; draw++)
                logWeights[draw] += trace.LogWeights[draw];
            foreach (var indicator in trace.Indicators)
                held.Add(firstIndicator + indicator);
            bits.AddRange(trace.IndicatorBits);
            firstIndicator += forest.IndicatorCount;
        }

        return new ChainDraws(logWeights, [.. held], [.. bits]);
    }

    public static Func<int, Quantity> Describe(Study study, Piece[] pieces)
    {
        // The first node of each indicator. Roots are in the order of their anchors, so a formula is placed by its strongest.
        var indicators = new List<(Piece Piece, int Node, bool IsPresence)>();
        foreach (var piece in pieces)
        {
            var ofPiece = new (Piece, int, bool)[piece.Forest.IndicatorCount];
            for (var node = piece.Forest.Nodes.Length - 1; node >= 0; node--)
            {
                ofPiece[piece.Forest.Nodes[node].Indicator] = (piece, node, false);
                if (piece.Forest.Nodes[node].Presence is >= 0 and var presence)
                    ofPiece[presence] = (piece, node, true);
            }

            indicators.AddRange(ofPiece);
        }

        return quantity =>
        {
            var (piece, node, isPresence) = indicators[quantity];
            var said = piece.Component.Nodes[node];
            var formula = said.Formula < 0 ? "" : study.Candidates[said.Formula].Formula.ToString();
            return isPresence
                ? new Quantity(QuantityKind.Compound, said.Peak, formula, "present")
                : new Quantity(
                    QuantityKind.Feature,
                    said.Peak,
                    formula,
                    $"{(said.Ion < 0 ? "any ion" : study.Ions[said.Ion].Adduct.Name)} {said.Isotopologue}"
                );
        };
    }
}
