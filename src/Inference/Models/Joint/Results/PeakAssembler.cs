using System.Collections.Concurrent;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>Turns the marginals of hypothesis nodes into each peak's calls, and into its relation to an unknown compound.</summary>
internal sealed class PeakAssembler(Study study, double[] likelihoodTotals, Dictionary<long, int> instanceOfAnchor)
{
    private readonly PeakResult[] results = new PeakResult[study.Peaks.Count];

    // For each peak, the piece that reports it and its nodes there, until its result is begun.
    private readonly (SolvedPiece? Piece, int[] Nodes)[] pending = new (SolvedPiece?, int[])[study.Peaks.Count];

    public PeakResult[] Assemble(IReadOnlyList<SolvedPiece> pieces)
    {
        Parallel.ForEach(Partitioner.Create(pieces, EnumerablePartitionerOptions.NoBuffering), solved =>
        {
            var forest = solved.Piece.Forest;
            var nodesOfPeak = new Buckets(Array.ConvertAll(forest.Nodes, node => node.Peak), forest.PeakCount);
            foreach (var (local, peak) in solved.Piece.Component.Peaks.Index())
            {
                if (!solved.Piece.Owns(study.Peaks.RtSeconds[peak]))
                    continue;
                var nodes = nodesOfPeak[local].ToArray();
                if (MayHaveParent(solved, nodes))
                    pending[peak] = (solved, nodes);
                else
                    results[peak] = OfPeak(peak, solved, nodes);
            }
        });

        for (var peak = 0; peak < results.Length; peak++)
            ResultOf(peak);
        NameParents();
        KeepSharedRelations();
        return results;
    }

    /// <summary>Any other peak's result needs no other result, and so may be found in any order.</summary>
    private static bool MayHaveParent(SolvedPiece solved, int[] nodes)
    {
        foreach (var node in nodes)
        {
            if (
                solved.Posterior.Marginals.Probability[node] >= Annotation.MinCall
                && solved.Piece.Component.Nodes[node].Origin.Role != FeatureRole.None
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A parent is finished before what derives from it. One that is asked for while it is under way has nothing to hand on.
    /// </summary>
    private PeakResult ResultOf(int peak)
    {
        if (pending[peak] is ({ } solved, var nodes))
        {
            pending[peak] = default;
            results[peak] = OfPeak(peak, solved, nodes);
        }

        return results[peak] ?? new PeakResult([], false, 1, null, true);
    }

    private PeakResult OfPeak(int peak, SolvedPiece solved, int[] nodes)
    {
        var explanations = solved.Piece.Component.Nodes;
        var marginal = solved.Posterior.Marginals.Probability;

        // Each node's estimate comes from its own anchor's steps, so sampling noise can lift their sum a little above 1.
        var total = 0.0;
        foreach (var node in nodes)
            total += marginal[node];
        List<PeakCall> calls = [];
        List<(int Indicator, double BestNode)> indicatorOfCall = [];
        List<Relation> relations = [];
        List<DerivedNode> derived = [];
        var isConverged = true;
        foreach (var node in nodes)
        {
            ref readonly var explanation = ref explanations[node];
            var indicator = solved.Piece.Forest.Nodes[node].Indicator;
            var probability = marginal[node] / Math.Max(1, total);
            isConverged &= solved.Posterior.Indicators[indicator].IsConverged;
            var root = node;
            while (explanations[root].ToParent > 0)
                root -= explanations[root].ToParent;
            var anchor = explanations[root].Peak;
            if (explanation.Origin.Role != FeatureRole.None)
            {
                if (probability >= Annotation.MinCall)
                {
                    derived.Add(
                        new DerivedNode(
                            explanation,
                            anchor,
                            probability,
                            solved.Posterior.Indicators[indicator],
                            explanations[root].TheoreticalMz
                        )
                    );
                }
                continue;
            }

            if (explanation.Formula < 0)
            {
                relations.Add(new Relation(anchor, explanation.Ion, explanation.Isotopologue, probability));
                continue;
            }

            var instance = instanceOfAnchor.GetValueOrDefault(JointAnnotation.AnchorKey(explanation.Formula, anchor), -1);
            var known = indicatorOfCall.FindIndex(item => item.Indicator == indicator);
            if (known < 0)
            {
                indicatorOfCall.Add((indicator, probability));
                calls.Add(
                    new PeakCall(
                        explanation.Formula,
                        explanation.Ion,
                        explanation.Isotopologue,
                        explanation.TheoreticalMz,
                        probability,
                        MassOnly(peak, explanation.TheoreticalMz, explanation.IsRare),
                        instance,
                        solved.Posterior.Indicators[indicator]
                    )
                );
                continue;
            }

            calls[known] = calls[known] with
            {
                Probability = calls[known].Probability + probability,
                Instance = probability > indicatorOfCall[known].BestNode ? instance : calls[known].Instance,
            };
            indicatorOfCall[known] = (indicator, Math.Max(probability, indicatorOfCall[known].BestNode));
        }

        foreach (var node in derived)
            new DerivedCalls(study, ResultOf, mz => MassOnly(peak, mz, isRare: false)).Add(node, calls, relations);
        var result = Annotation.Rank(calls, isConverged);
        return result.IsCalled ? result : result with { Relation = LikeliestRelation(relations, result.NoFormulaProbability) };
    }

    /// <summary>An isotopologue too rare to be a candidate by mass alone is weighed as one more beside those that are.</summary>
    private double MassOnly(int peak, double theoreticalMz, bool isRare)
    {
        var likelihood = IonMatcher.MassLikelihood(MzIndex.ErrorPpm(study.Peaks.Mz[peak], theoreticalMz), study.Instrument.WindowPpm);
        return likelihood / Math.Max(likelihood, likelihoodTotals[peak] + (isRare ? likelihood : 0));
    }

    /// <summary>
    /// The anchor and isotopologue, and the ion too, that hold in most of the states in which no formula explains the peak.
    /// </summary>
    private static Relation? LikeliestRelation(List<Relation> relations, double noFormula)
    {
        // A peak may surely be a fragment or a cluster although its parent is in doubt.
        foreach (
            var alike in relations
                .Where(relation => relation.Derivation is not null)
                .GroupBy(relation => (relation.Derivation!.Role, relation.Isotopologue))
        )
        {
            if (alike.Sum(relation => relation.Probability) is var probability && probability > noFormula / 2)
                return alike.MaxBy(relation => relation.Probability) with { Probability = probability };
        }

        relations.RemoveAll(relation => relation.Derivation is not null);
        foreach (var relation in relations)
        {
            if (relation.Ion >= 0 && relation.Probability > noFormula / 2)
                return relation with { Probability = Total(relation, anyIon: false) };
        }

        foreach (var relation in relations)
        {
            if (Total(relation, anyIon: true) is var probability && probability > noFormula / 2)
                return relation with { Ion = -1, Probability = probability };
        }

        return null;

        double Total(Relation like, bool anyIon)
        {
            var total = 0.0;
            foreach (var other in relations)
            {
                total +=
                    other.Anchor == like.Anchor && other.Isotopologue == like.Isotopologue && (anyIon || other.Ion == like.Ion)
                        ? other.Probability
                        : 0;
            }

            return total;
        }
    }

    /// <summary>A peak that has a duplicate or a fragment is no noise, so it anchors an unknown compound if nothing else.</summary>
    private void NameParents()
    {
        foreach (var result in results)
        {
            if (
                result.Relation?.Derivation is { Role: FeatureRole.Duplicate or FeatureRole.Fragment, Parent: var peak }
                && results[peak] is { IsCalled: false, Relation: null } parent
            )
            {
                results[peak] = parent with { Relation = new Relation(peak, -1, IsotopeLabel.Monoisotopic, parent.NoFormulaProbability) };
            }
        }
    }

    /// <summary>
    /// An unknown compound with a single peak says nothing about it, and one with a single envelope says nothing about its ion.
    /// </summary>
    private void KeepSharedRelations()
    {
        int[] members = new int[results.Length];
        int[] envelopes = new int[results.Length];
        foreach (var result in results)
        {
            if (result.Relation is not { } relation)
                continue;
            members[relation.Anchor]++;
            envelopes[relation.Anchor] += relation.Isotopologue == IsotopeLabel.Monoisotopic && relation.Derivation is null ? 1 : 0;
        }

        foreach (ref var result in results.AsSpan())
        {
            if (result.Relation is { Derivation: null or { Role: FeatureRole.Duplicate } } relation)
            {
                result = result with
                {
                    Relation =
                        members[relation.Anchor] < 2 && relation.Derivation is null ? null
                        : envelopes[relation.Anchor] < 2 ? relation with { Ion = -1 }
                        : relation,
                };
            }
        }
    }
}
