using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Results;

internal static class LikeliestRelation
{
    /// <summary>
    /// The anchor and isotopologue, and the ion too, that hold in most of the states in which no formula explains the peak.
    /// </summary>
    public static Relation? Among(List<Relation> relations, double noFormula)
    {
        if (relations.Exists(relation => relation.Derivation is not null) && AmongDerived(relations, noFormula) is { } derived)
            return derived;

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

    /// <summary>A peak may surely be a fragment or a cluster although its parent is in doubt.</summary>
    private static Relation? AmongDerived(List<Relation> relations, double noFormula)
    {
        var derived = relations.Where(relation => relation.Derivation is not null);
        foreach (var alike in derived.GroupBy(relation => (relation.Derivation!.Role, relation.Isotopologue)))
        {
            if (alike.Sum(relation => relation.Probability) is var probability && probability > noFormula / 2)
                return alike.MaxBy(relation => relation.Probability) with { Probability = probability };
        }

        return null;
    }
}
