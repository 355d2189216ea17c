using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>Merges the pieces of the <c>joint</c> model into instances and compounds.</summary>
internal static class JointAnnotation
{
    public static Annotation Assemble(Study study, LearnedModel model, IReadOnlyList<SolvedPiece> pieces, double[] likelihoodTotals)
    {
        var found = new List<Found>();
        foreach (var solved in pieces)
        {
            var (piece, posterior) = solved;
            piece.Component.ForEachAnchor(piece.Forest, posterior.Marginals, (root, anchor) =>
            {
                if (piece.Owns(study.Peaks.RtSeconds[anchor.Peak]) && anchor.Probability > 0)
                    found.Add(new Found(anchor, solved, root, posterior.Indicators[piece.Forest.Nodes[root].Presence]));
            });
        }

        found.Sort((a, b) => PresenceChain.Compare(a.AnchorPosterior, b.AnchorPosterior));
        var anchors = found.ConvertAll(item => item.AnchorPosterior).ToArray();
        var first = PresenceChain.FirstProbabilities(anchors, PresenceChain.PriorRatios(anchors, study, model), study);
        var breakdowns = new ConditionalWeakTable<SolvedPiece, EvidenceBreakdown>();
        var compounds = new List<CompoundResult>();
        var instances = new List<InstanceResult>();
        var instanceOfAnchor = new Dictionary<long, int>();
        for (int start = 0, end; start < anchors.Length; start = end)
        {
            end = start;
            while (end < anchors.Length && anchors[end].Formula == anchors[start].Formula)
                end++;
            var ofFormula = found.GetRange(start, end - start);
            var compound = Summarise(ofFormula, first[start..end], anchors[start].Formula);
            compounds.Add(compound);
            AddInstances(ofFormula, compound, study, instances, instanceOfAnchor, Describe);
        }

        var peaks = new PeakAssembler(study, likelihoodTotals, instanceOfAnchor).Assemble(pieces);
        return Annotation.Complete(peaks, [.. instances], compounds);

        InstanceResult Describe(InstanceResult instance, Found item) =>
            instance.WithIsomers(Isomers.Shares(study, instance.Formula, instance.Anchor, model.Parameters.Time.Factor)) with
            {
                Evidence = breakdowns.GetValue(item.Piece, piece => new EvidenceBreakdown(piece)).Of(item.Root),
            };
    }

    public static long AnchorKey(int formula, int anchor) => ((long)formula << 32) + anchor;

    /// <summary>
    /// Pieces are sampled independently, so their errors add in quadrature, each as far as the others leave the formula
    /// in doubt. R-hat and ESS are those of the worst piece that has a say.
    /// </summary>
    private static CompoundResult Summarise(List<Found> found, double[] first, int formula)
    {
        var presence = Math.Min(1, first.Sum());
        var absentFrom = new Dictionary<SolvedPiece, (double Share, Precision Precision)>(ReferenceEqualityComparer.Instance);
        var unseen = 1.0;
        for (var i = 0; i < found.Count; i++)
        {
            var hazard = unseen > 1e-9 ? Math.Min(1, first[i] / unseen) : found[i].AnchorPosterior.Hazard;
            var before = absentFrom.TryGetValue(found[i].Piece, out var known) ? known.Share : 1;
            absentFrom[found[i].Piece] = (before * (1 - hazard), found[i].Precision);
            unseen -= first[i];
        }

        double rHat = double.NaN;
        double ess = double.NaN;
        double variance = 0;
        var isConverged = true;
        var mainPiece = found[Array.IndexOf(first, first.Max())];
        foreach (var (piece, (_, precision)) in absentFrom)
        {
            var influence = 1.0;
            foreach (var (other, (share, _)) in absentFrom)
                influence *= ReferenceEquals(other, piece) ? 1 : share;
            variance += Math.Pow(influence * precision.Mcse, 2);
            if (influence < Tuning.Laws.MinInfluence && !ReferenceEquals(piece, mainPiece.Piece))
                continue;
            rHat = double.MaxNumber(rHat, precision.RHat);
            ess = double.MinNumber(ess, precision.Ess);
            isConverged &= precision.IsConverged;
        }

        return new CompoundResult(
            formula,
            presence,
            0,
            mainPiece.AnchorPosterior.Peak,
            0,
            new Precision(rHat, ess, Math.Sqrt(variance), isConverged)
        );
    }

    /// <summary>Co-eluting anchors of one formula are one instance, unless they are likely to hold together, as close isomers do.</summary>
    private static void AddInstances(
        List<Found> found,
        CompoundResult compound,
        Study study,
        List<InstanceResult> instances,
        Dictionary<long, int> instanceOfAnchor,
        Func<InstanceResult, Found, InstanceResult> describe
    )
    {
        var firstInstance = instances.Count;
        var seconds = study.Peaks.RtSeconds;
        foreach (
            var item in found
                .Where(other => other.AnchorPosterior.Probability >= Annotation.MinCall)
                .OrderByDescending(other => other.AnchorPosterior.Probability)
        )
        {
            var (anchor, _, _, precision) = item;
            var host = instances.FindIndex(firstInstance, instance =>
                Math.Abs(seconds[instance.Anchor] - seconds[anchor.Peak]) <= study.Instrument.SameInstanceSeconds
                && instance.Probability + anchor.Probability <= Tuning.Laws.MaxInstanceSum
            );
            if (host >= 0)
            {
                instances[host] = instances[host] with
                {
                    Probability = Math.Min(compound.Probability, instances[host].Probability + anchor.Probability),
                };
            }
            else if (anchor.Probability >= Tuning.Laws.MinInstance)
            {
                host = instances.Count;
                instances.Add(
                    describe(
                        new InstanceResult(
                            compound.Formula,
                            anchor.Peak,
                            Math.Min(compound.Probability, anchor.Probability),
                            precision.IsConverged
                        ),
                        item
                    )
                );
            }

            instanceOfAnchor.TryAdd(AnchorKey(compound.Formula, anchor.Peak), host);
        }
    }

    private sealed record Found(AnchorPosterior AnchorPosterior, SolvedPiece Piece, int Root, Precision Precision);
}
