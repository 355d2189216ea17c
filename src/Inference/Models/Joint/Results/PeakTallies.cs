using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>A <see cref="PeakCall"/> before its instance and its probability by mass alone are known.</summary>
/// <param name="Anchor">Of the likeliest node that makes the call.</param>
/// <param name="IsRare">See <see cref="Explanation.IsRare"/>.</param>
internal readonly record struct CallTally(
    int Formula,
    int Ion,
    IsotopeLabel Isotopologue,
    double TheoreticalMz,
    double Probability,
    Precision Precision,
    int Anchor,
    bool IsRare
);

/// <summary>A <see cref="Relation"/> to an unknown compound of the peak's own.</summary>
internal readonly record struct RelationTally(int Anchor, int Ion, IsotopeLabel Isotopologue, double Probability)
{
    public Relation ToRelation() => new(Anchor, Ion, Isotopologue, Probability);
}

/// <summary>Says which of its shard's tallies are one peak's.</summary>
/// <param name="NoFormula">What its own calls leave, the negligible ones included.</param>
internal readonly record struct PeakTally(int Peak, Range Calls, Range Relations, Range Derived, double NoFormula, bool IsConverged);

/// <summary>The marginals of a shard's nodes, summed by what they say of each peak.</summary>
internal sealed record PeakTallies(PeakTally[] Peaks, CallTally[] Calls, RelationTally[] Relations, DerivedNode[] Derived)
{
    public static PeakTallies Of(SolvedPiece[] pieces)
    {
        var counter = new Counter();
        foreach (var solved in pieces)
        {
            var forest = solved.Piece.Forest;
            var nodesOfPeak = new Buckets(Array.ConvertAll(forest.Nodes, node => node.Peak), forest.PeakCount);
            foreach (var (local, peak) in solved.Piece.Component.Peaks.Index())
            {
                if (solved.Piece.Reports(local))
                    counter.Add(peak, solved, nodesOfPeak[local]);
            }
        }

        return counter.Finish();
    }

    private sealed class Counter
    {
        private readonly List<PeakTally> peaks = [];
        private readonly List<CallTally> allCalls = [];
        private readonly List<RelationTally> allRelations = [];
        private readonly List<DerivedNode> derived = [];

        // Of the present peak.
        private readonly List<CallTally> calls = [];
        private readonly List<(int Indicator, double BestNode)> indicatorOfCall = [];
        private readonly List<Relation> relations = [];

        public PeakTallies Finish() => new([.. peaks], [.. allCalls], [.. allRelations], [.. derived]);

        public void Add(int peak, SolvedPiece solved, ReadOnlySpan<int> nodes)
        {
            calls.Clear();
            indicatorOfCall.Clear();
            relations.Clear();
            var firstDerived = derived.Count;

            // Each node's estimate comes from its own anchor's steps, so sampling noise can lift their sum a little above 1.
            var marginal = solved.Posterior.Marginals.Probability;
            var total = 0.0;
            foreach (var node in nodes)
                total += marginal[node];
            var isConverged = true;
            foreach (var node in nodes)
            {
                var indicator = solved.Piece.Forest.Nodes[node].Indicator;
                var precision = solved.Posterior.Indicators[indicator];
                isConverged &= precision.IsConverged;
                AddNode(solved.Piece.Component.Nodes, node, indicator, marginal[node] / Math.Max(1, total), precision);
            }

            var noFormula = 1.0;
            foreach (var call in calls)
                noFormula -= call.Probability;

            // What a peak may inherit from a parent adds to its own calls and relations, so it keeps them all.
            if (derived.Count == firstDerived)
                DropNegligible(noFormula);
            peaks.Add(
                new PeakTally(
                    peak,
                    allCalls.Count..(allCalls.Count + calls.Count),
                    allRelations.Count..(allRelations.Count + relations.Count),
                    firstDerived..derived.Count,
                    noFormula,
                    isConverged
                )
            );
            allCalls.AddRange(calls);
            foreach (var relation in relations)
                allRelations.Add(new RelationTally(relation.Anchor, relation.Ion, relation.Isotopologue, relation.Probability));
        }

        private void AddNode(Explanation[] explanations, int node, int indicator, double probability, Precision precision)
        {
            ref readonly var said = ref explanations[node];
            var root = node;
            while (explanations[root].ToParent > 0)
                root -= explanations[root].ToParent;
            var anchor = explanations[root].Peak;
            if (said.Origin.Role != FeatureRole.None)
            {
                if (probability >= Annotation.MinCall)
                    derived.Add(new DerivedNode(said, anchor, probability, precision, explanations[root].TheoreticalMz));
                return;
            }

            if (said.Formula < 0)
            {
                if (probability > 0)
                    relations.Add(new Relation(anchor, said.Ion, said.Isotopologue, probability));
                return;
            }

            var known = 0;
            while (known < calls.Count && indicatorOfCall[known].Indicator != indicator)
                known++;
            if (known == calls.Count)
            {
                indicatorOfCall.Add((indicator, probability));
                calls.Add(
                    new CallTally(
                        said.Formula,
                        said.Ion,
                        said.Isotopologue,
                        said.TheoreticalMz,
                        probability,
                        precision,
                        anchor,
                        said.IsRare
                    )
                );
                return;
            }

            calls[known] = calls[known] with
            {
                Probability = calls[known].Probability + probability,
                Anchor = probability > indicatorOfCall[known].BestNode ? anchor : calls[known].Anchor,
            };
            indicatorOfCall[known] = (indicator, Math.Max(probability, indicatorOfCall[known].BestNode));
        }

        /// <summary>Leaves the calls that will be listed and the one relation that may be. </summary>
        private void DropNegligible(double noFormula)
        {
            calls.RemoveAll(call => call.Probability < Annotation.MinCall);
            var likeliest = LikeliestRelation.Among(relations, Math.Max(0, noFormula));
            relations.Clear();
            if (likeliest is { } relation)
                relations.Add(relation);
        }
    }
}
