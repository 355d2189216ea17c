using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>Merges the shards of the <c>joint</c> model into instances and compounds.</summary>
internal sealed class JointAnnotation
{
    private readonly Study study;
    private readonly LearnedModel model;
    private readonly ShardReport[] shards;
    private readonly List<InstanceResult> instances = [];
    private readonly Dictionary<long, int> instanceOfAnchor = [];

    // Of the present formula: for each piece that found it, the probability that it is absent there; and its listed anchors.
    private readonly List<(int Shard, int Piece, double Share, Precision Precision)> absentFrom = [];
    private readonly List<Found> listed = [];

    private JointAnnotation(Study study, LearnedModel model, ShardReport[] shards)
    {
        this.study = study;
        this.model = model;
        this.shards = shards;
    }

    public static Annotation Assemble(Study study, LearnedModel model, ShardReport[] shards, double[] likelihoodTotals)
    {
        var merger = new JointAnnotation(study, model, shards);
        var compounds = merger.FindCompounds();
        var peaks = new PeakAssembler(study, likelihoodTotals, merger.instanceOfAnchor).Assemble(
            Array.ConvertAll(shards, shard => shard.Peaks)
        );
        return Annotation.Complete(peaks, [.. merger.instances], compounds);
    }

    public static long AnchorKey(int formula, int anchor) => ((long)formula << 32) + anchor;

    private ref readonly FoundAnchor AnchorOf(Found found) => ref shards[found.Shard].Anchors[found.Place];

    private List<CompoundResult> FindCompounds()
    {
        Found[] found =
        [
            .. shards.SelectMany((shard, s) => Enumerable.Range(0, shard.Anchors.Length).Select(place => new Found(s, place))),
        ];
        var anchors = Array.ConvertAll(found, item => AnchorOf(item).Posterior);
        var order = PresenceChain.Order(anchors);
        found = found.At(order);
        anchors = anchors.At(order);
        var first = PresenceChain.FirstProbabilities(anchors, PresenceChain.PriorRatios(anchors, study, model), study);
        var compounds = new List<CompoundResult>();
        for (int start = 0, end; start < anchors.Length; start = end)
        {
            end = start;
            while (end < anchors.Length && anchors[end].Formula == anchors[start].Formula)
                end++;
            compounds.Add(Summarise(found.AsSpan(start..end), first.AsSpan(start..end)));
            AddInstances(found.AsSpan(start..end), compounds[^1]);
        }

        return compounds;
    }

    /// <summary>
    /// Pieces are sampled independently, so their errors add in quadrature, each as far as the others leave the formula
    /// in doubt. R-hat and ESS are those of the worst piece that has a say.
    /// </summary>
    private CompoundResult Summarise(ReadOnlySpan<Found> found, ReadOnlySpan<double> first)
    {
        absentFrom.Clear();
        var presence = 0.0;
        var unseen = 1.0;
        var main = (Anchor: 0, Piece: 0);
        for (var i = 0; i < found.Length; i++)
        {
            ref readonly var anchor = ref AnchorOf(found[i]);
            var piece = 0;
            while (piece < absentFrom.Count && (absentFrom[piece].Shard, absentFrom[piece].Piece) != (found[i].Shard, anchor.Piece))
                piece++;
            if (piece == absentFrom.Count)
                absentFrom.Add((found[i].Shard, anchor.Piece, 1, default));
            var hazard = unseen > 1e-9 ? Math.Min(1, first[i] / unseen) : anchor.Posterior.Hazard;
            absentFrom[piece] = absentFrom[piece] with { Share = absentFrom[piece].Share * (1 - hazard), Precision = anchor.Precision };
            main = first[i] > first[main.Anchor] ? (i, piece) : main;
            presence += first[i];
            unseen -= first[i];
        }

        var rHat = double.NaN;
        var ess = double.NaN;
        var variance = 0.0;
        var isConverged = true;
        for (var piece = 0; piece < absentFrom.Count; piece++)
        {
            var precision = absentFrom[piece].Precision;
            var influence = 1.0;
            for (var other = 0; other < absentFrom.Count; other++)
                influence *= other == piece ? 1 : absentFrom[other].Share;
            variance += Math.Pow(influence * precision.Mcse, 2);
            if (influence < Tuning.Laws.MinInfluence && piece != main.Piece)
                continue;
            rHat = double.MaxNumber(rHat, precision.RHat);
            ess = double.MinNumber(ess, precision.Ess);
            isConverged &= precision.IsConverged;
        }

        var likeliest = AnchorOf(found[main.Anchor]).Posterior;
        return new CompoundResult(
            likeliest.Formula,
            Math.Min(1, presence),
            0,
            likeliest.Peak,
            0,
            new Precision(rHat, ess, Math.Sqrt(variance), isConverged)
        );
    }

    /// <summary>Co-eluting anchors of one formula are one instance, unless they are likely to hold together, as close isomers do.</summary>
    private void AddInstances(ReadOnlySpan<Found> found, CompoundResult compound)
    {
        listed.Clear();
        foreach (var item in found)
        {
            var probability = AnchorOf(item).Posterior.Probability;
            var place = listed.Count;
            while (place > 0 && AnchorOf(listed[place - 1]).Posterior.Probability < probability)
                place--;
            if (probability >= Annotation.MinCall)
                listed.Insert(place, item);
        }

        var firstInstance = instances.Count;
        foreach (var item in listed)
        {
            var anchor = AnchorOf(item).Posterior;
            var host = HostOf(anchor, firstInstance);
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
                var instance = new InstanceResult(
                    compound.Formula,
                    anchor.Peak,
                    Math.Min(compound.Probability, anchor.Probability),
                    AnchorOf(item).Precision.IsConverged
                )
                {
                    Evidence = shards[item.Shard].EvidenceOf(AnchorOf(item)),
                };
                instances.Add(instance.WithIsomers(Isomers.Shares(study, compound.Formula, anchor.Peak, model.Parameters.Time.Factor)));
            }

            instanceOfAnchor.TryAdd(AnchorKey(compound.Formula, anchor.Peak), host);
        }
    }

    /// <summary>-1 if no instance from the first on can take the anchor.</summary>
    private int HostOf(in AnchorPosterior anchor, int firstInstance)
    {
        var seconds = study.Peaks.RtSeconds;
        for (var i = firstInstance; i < instances.Count; i++)
        {
            if (
                Math.Abs(seconds[instances[i].Anchor] - seconds[anchor.Peak]) <= study.Instrument.SameInstanceSeconds
                && instances[i].Probability + anchor.Probability <= Tuning.Laws.MaxInstanceSum
            )
            {
                return i;
            }
        }

        return -1;
    }

    private readonly record struct Found(int Shard, int Place);
}
