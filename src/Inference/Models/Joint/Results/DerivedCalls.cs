using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>A node of a derived envelope, with its probability.</summary>
internal readonly record struct DerivedNode(Explanation Node, int MainPeak, double Probability, Precision Precision, double MainMz);

/// <summary>
/// Gives fragments and duplicates what their parents turned out to be. A fragment has each of its parent's formulas with the product
/// of the two probabilities, if that formula has such a part, and otherwise counts as a fragment of an unknown compound.
/// </summary>
/// <param name="resultOf">The finished result of another peak.</param>
/// <param name="massOnly">What mass alone would give a peak as an ion of a theoretical m/z.</param>
internal sealed class DerivedCalls(Study study, Func<int, PeakResult> resultOf, Func<int, double, double> massOnly)
{
    private const double SameIonMz = 1e-3;

    private readonly Adduct principal = study.Ions[IonList.Principal(study.Ions)].Adduct;

    public void Add(in DerivedNode derived, List<PeakCall> calls, List<Relation> relations)
    {
        var (node, main, probability, _, _) = derived;
        var (role, _, source) = node.Origin;
        if (role is FeatureRole.Cluster or FeatureRole.SidePeak)
        {
            var name =
                node.Origin.IsSalt ? SaltClusters.Of(principal.Polarity)[source].Name
                : role == FeatureRole.Cluster ? principal.Name.Replace("[M", "[A+B", StringComparison.Ordinal)
                : "";
            relations.Add(
                new Relation(main, -1, node.Isotopologue, probability)
                {
                    Derivation = new Derivation(role, main, node.Origin.IsSalt ? -1 : source, name),
                }
            );
            return;
        }

        var parent = resultOf(source);
        var rest = probability;
        foreach (var call in parent.Calls)
        {
            if (Inherit(derived, call) is not { } own)
                continue;
            rest -= own.Probability;

            // A fragment may also be a listed ion, such as the loss of water, and is then one explanation with it.
            var known = calls.FindIndex(other =>
                other.Formula == own.Formula
                && other.Isotopologue == own.Isotopologue
                && (
                    other.Derivation?.Role == role
                    || (
                        role == FeatureRole.Fragment
                        && other.Derivation is null
                        && Math.Abs(other.TheoreticalMz - own.TheoreticalMz) < SameIonMz
                    )
                )
            );
            if (known < 0)
            {
                calls.Add(own);
                continue;
            }

            var likelier = own.Probability > calls[known].Probability && calls[known].Derivation is not null ? own : calls[known];
            calls[known] = likelier with { Probability = own.Probability + calls[known].Probability };
        }

        var like = parent.Relation ?? new Relation(source, -1, IsotopeLabel.Monoisotopic, 0);
        var derivation =
            like.Derivation is { Role: FeatureRole.Cluster or FeatureRole.SidePeak } artefact && role == FeatureRole.Fragment
                ? artefact with
                {
                    MainPeak = main,
                    Name = "",
                }
                : new Derivation(role, main, source, role == FeatureRole.Fragment ? LossName(main, source) : like.Derivation?.Name ?? "");
        var isCopy = role == FeatureRole.Duplicate && node.Peak == main;
        relations.Add(
            new Relation(like.Anchor, isCopy ? like.Ion : -1, isCopy ? like.Isotopologue : node.Isotopologue, Math.Max(0, rest))
            {
                Derivation = derivation,
            }
        );
    }

    private PeakCall? Inherit(in DerivedNode derived, in PeakCall parent)
    {
        var (node, main, probability, precision, mainMz) = derived;
        var adduct = study.Ions[parent.Ion].Adduct;
        var (name, mz) =
            node.Origin.Role == FeatureRole.Duplicate
                ? (parent.Derivation?.Name ?? adduct.Name, parent.TheoreticalMz)
                : AsFragment(main, node.Origin.Rate, parent);
        if (name is null || (node.Peak != main && parent.Isotopologue != IsotopeLabel.Monoisotopic))
            return null;
        var isCopy = node.Origin.Role == FeatureRole.Duplicate && node.Peak == main;
        var shift = node.Peak == main ? 0 : node.TheoreticalMz - mainMz;
        return new PeakCall(
            parent.Formula,
            parent.Ion,
            isCopy ? parent.Isotopologue : node.Isotopologue,
            mz + shift,
            probability * parent.Probability,
            node.Origin.Role == FeatureRole.Duplicate && parent.MassOnlyProbability > 0 ? massOnly(node.Peak, mz + shift) : 0,
            parent.Instance,
            precision
        )
        {
            Derivation = new Derivation(node.Origin.Role, main, node.Origin.Source, name),
        };
    }

    /// <summary>Names the loss from the principal ion where the fragment is a part of that, and else from the parent's own ion.</summary>
    private (string? Name, double Mz) AsFragment(int peak, int rate, in PeakCall parent)
    {
        var molecule = study.Formulas[parent.Formula];
        var mz = study.Peaks.Mz[peak];
        var toleranceDa = mz * study.Instrument.WindowPpm * 1e-6;
        var ion = study.Ions[parent.Ion].Adduct;
        var loss = rate >= DerivedModel.FirstUsualLoss ? NeutralLosses.Usual[rate - DerivedModel.FirstUsualLoss] : null;
        if (
            loss is null
            && new FragmentFinder(molecule).Nearest(principal.ToNeutralMass(mz), toleranceDa) is { } part
            && principal.CanForm(part)
        )
        {
            return (principal.Less(molecule - part).Name, principal.ToMz(part.MonoisotopicMass));
        }
        loss ??= LossBetween(mz, ion.ToMz(molecule.MonoisotopicMass));
        var less = loss is null ? null : ion.Less(loss);
        if (less is null || !less.CanForm(molecule) || Math.Abs(less.ToMz(molecule.MonoisotopicMass) - mz) > 2 * toleranceDa)
            return (null, 0);
        var own = principal.Change - less.Change;
        var isPart = ion.Molecules * ion.ChargeCount == 1 && !own.HasNegativeCount;
        return (
            !isPart ? less.Name
            : own.IsEmpty ? principal.Name
            : principal.Less(own).Name,
            less.ToMz(molecule.MonoisotopicMass)
        );
    }

    private string LossName(int peak, int parent) =>
        LossBetween(study.Peaks.Mz[peak], study.Peaks.Mz[parent]) is { } loss ? $"loss of {NeutralLosses.NameOf(loss)}" : "";

    private Formula? LossBetween(double mz, double parentMz)
    {
        var toleranceDa = parentMz * study.Instrument.WindowPpm * 1e-6;
        return NeutralLosses
            .All.At(InSourceFragments.LossesAround(parentMz - mz, toleranceDa))
            .Where(loss => Math.Abs(parentMz - mz - loss.Formula.MonoisotopicMass) <= toleranceDa)
            .MaxBy(loss => loss.Share * StudentT.Density(parentMz - mz - loss.Formula.MonoisotopicMass, toleranceDa / 8))
            ?.Formula;
    }
}
