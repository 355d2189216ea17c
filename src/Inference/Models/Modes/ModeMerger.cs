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
            .Select(sides => MergeCompound([.. sides.OrderByDescending(side => side.Compound.Probability)]));
        return Annotation.Complete(pair.ByPeak(Renumber), instances, compounds);
    }

    /// <summary>From the likeliest down, each instance joins the nearest free one of the other mode that is the same compound.</summary>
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
    /// The likelier mode has heard the other already. Where both show one compound, that says all. Otherwise the formula may also
    /// be present through the other mode alone, at what that mode believed before it heard the first.
    /// </summary>
    private CompoundResult MergeCompound((int Mode, CompoundResult Compound)[] sides)
    {
        var (mode, lead) = sides[0];
        var probability = lead.Probability;
        var anchor = pair.PeakOf[mode][lead.Anchor];
        if (sides is [_, var (otherMode, other)])
        {
            var factor = heard?[otherMode].Factor(other.Formula, other.Anchor) ?? 1;
            var alone = other.Probability / (other.Probability + (factor * (1 - other.Probability)));
            if (!AreOneCompound(mode, lead.Anchor, other.Anchor))
                probability += (1 - probability) * alone;
            if (Math.Round(other.Probability, 2) == Math.Round(lead.Probability, 2))
                anchor = Math.Min(anchor, pair.PeakOf[otherMode][other.Anchor]);
        }

        return lead with
        {
            Probability = probability,
            Anchor = anchor,
        };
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
