using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Modes;

/// <summary>Makes one annotation, of <see cref="ModePair.Whole"/>, from those of the two modes.</summary>
/// <param name="heard">What each mode was told by the other; null under a model that exchanges nothing.</param>
internal sealed class ModeMerger(ModePair pair, ModeLink link, Annotation[] annotations, OtherModeEvidence[]? heard)
{
    private readonly int[][] instanceOf = Array.ConvertAll(annotations, annotation => new int[annotation.Instances.Length]);

    public Annotation Merge()
    {
        var instances = MergeInstances();
        var compounds = annotations
            .SelectMany((annotation, mode) => annotation.Compounds.Select(compound => (Mode: mode, Compound: compound)))
            .GroupBy(side => side.Compound.Formula)
            .Select(sides => MergeCompound([.. sides.OrderByDescending(side => side.Compound.Probability)]))
            .ToArray();
        var presence = compounds.ToDictionary(compound => compound.Formula, compound => compound.Probability);
        var kept = Array.ConvertAll(annotations, annotation =>
            annotation
                .Compounds.Where(own => presence[own.Formula] < own.Probability)
                .ToDictionary(own => own.Formula, own => presence[own.Formula] / own.Probability)
        );
        return Annotation.Complete(
            pair.ByPeak((mode, peak) => Scale(Renumber(mode, peak), kept[mode])),
            Array.ConvertAll(instances, instance =>
                instance with
                {
                    Probability = Math.Min(instance.Probability, presence.GetValueOrDefault(instance.Formula, 1)),
                }
            ),
            compounds
        );
    }

    /// <summary>From the likeliest down, each instance joins the likeliest free one of the other mode that is the same compound.</summary>
    private InstanceResult[] MergeInstances()
    {
        var merged = new List<InstanceResult>();
        var sides = annotations.SelectMany(
            (annotation, mode) => annotation.Instances.Select((instance, index) => new Side(mode, index, instance))
        );
        foreach (var ofFormula in sides.GroupBy(side => side.Instance.Formula).OrderBy(group => group.Key))
        {
            List<Side> free = [.. ofFormula.OrderByDescending(side => Math.Round(side.Instance.Probability, 2)).ThenBy(Anchor)];
            while (free is [var lead, ..])
            {
                var partner = free.Where(side =>
                        side.Mode != lead.Mode && AreOneCompound(lead.Mode, lead.Instance.Anchor, side.Instance.Anchor)
                    )
                    .MaxBy(side => side.Instance.Probability * link.OnTimeRatio(side.Mode, side.Instance.Anchor, lead.Instance.Anchor));
                foreach (var side in partner is null ? [lead] : (Side[])[lead, partner])
                {
                    instanceOf[side.Mode][side.Index] = merged.Count;
                    free.Remove(side);
                }

                var instance = lead.Instance with { Anchor = Anchor(lead) };
                merged.Add(
                    partner is null
                        ? instance
                        : instance with
                        {
                            Probability = Math.Max(instance.Probability, partner.Instance.Probability),
                            OtherAnchor = Anchor(partner),
                        }
                );
            }
        }

        return [.. merged];

        int Anchor(Side side) => pair.PeakOf[side.Mode][side.Instance.Anchor];
    }

    /// <summary>
    /// A formula is present if one mode shows it, or else the other does by its own peaks. That can be reckoned from either side, and
    /// the two agree unless a mode has heard of an instance that the other then gave up. So the lower holds.
    /// </summary>
    private CompoundResult MergeCompound((int Mode, CompoundResult Compound)[] sides)
    {
        var (mode, lead) = sides[0];
        var anchor = pair.PeakOf[mode][lead.Anchor];
        var leadAlone = Alone(mode, lead);
        if (sides is not [_, var (otherMode, other)])
            return lead with { Probability = Math.Min(lead.Probability, leadAlone), Anchor = anchor };

        // Where both show one compound, they are one event.
        var fromLead = AreOneCompound(mode, lead.Anchor, other.Anchor)
            ? lead.Probability
            : Either(lead.Probability, Alone(otherMode, other));
        var isTie = Math.Round(other.Probability, 2) == Math.Round(lead.Probability, 2);
        return lead with
        {
            Probability = Math.Min(fromLead, Either(other.Probability, leadAlone)),
            Anchor = isTie ? Math.Min(anchor, pair.PeakOf[otherMode][other.Anchor]) : anchor,
        };

        static double Either(double first, double second) => first + ((1 - first) * second);
    }

    /// <summary>Without what its anchor gained by the other mode.</summary>
    private double Alone(int mode, CompoundResult compound)
    {
        var factor = Math.Max(1, heard?[mode].Factor(compound.Formula, compound.Anchor) ?? 1);
        return compound.Probability / (compound.Probability + (factor * (1 - compound.Probability)));
    }

    /// <param name="kept">For each formula that is less likely in the study than its mode had it, the share that is left.</param>
    private static PeakResult Scale(PeakResult result, Dictionary<int, double> kept)
    {
        if (!Array.Exists(result.Calls, call => kept.ContainsKey(call.Formula)))
            return result;
        List<PeakCall> calls =
        [
            .. result.Calls.Select(call => call with { Probability = call.Probability * kept.GetValueOrDefault(call.Formula, 1) }),
        ];
        var scaled = Annotation.Rank(calls, result.IsConverged);
        return scaled with { IsCalled = scaled.IsCalled && result.IsCalled, Relation = result.Relation };
    }

    private bool AreOneCompound(int mode, int peak, int otherPeak) =>
        mode == ModePair.Positive ? link.AreOneCompound(peak, otherPeak) : link.AreOneCompound(otherPeak, peak);

    private PeakResult Renumber(int mode, int peak)
    {
        var result = annotations[mode].Peaks[peak];
        var peakOf = pair.PeakOf[mode];
        return result with
        {
            Calls = Array.ConvertAll(result.Calls, call =>
                call with
                {
                    Ion = pair.IonOf(mode, call.Ion),
                    Instance = call.Instance < 0 ? -1 : instanceOf[mode][call.Instance],
                    Derivation = Moved(call.Derivation),
                }
            ),
            Relation = result.Relation is { } relation
                ? relation with
                {
                    Anchor = peakOf[relation.Anchor],
                    Ion = pair.IonOf(mode, relation.Ion),
                    Derivation = Moved(relation.Derivation),
                }
                : null,
        };

        Derivation? Moved(Derivation? derivation) =>
            derivation is null
                ? null
                : derivation with
                {
                    MainPeak = peakOf[derivation.MainPeak],
                    Parent = derivation.Parent < 0 ? -1 : peakOf[derivation.Parent],
                };
    }

    private sealed record Side(int Mode, int Index, InstanceResult Instance);
}
