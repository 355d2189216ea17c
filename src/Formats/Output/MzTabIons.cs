using System.Collections.Concurrent;
using System.Text;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Output;

/// <summary>An ion as mzTab-M has it.</summary>
/// <param name="Adduct">Null where it is unknown, or no ion of a molecule M.</param>
/// <param name="ChargeCount">1 where it is unknown, since the format allows no null.</param>
internal readonly record struct MzTabIon(string? Adduct, int ChargeCount, IsotopeLabel Isotopologue, Derivation? Derivation)
{
    public bool IsOfNoMolecule => Derivation is { Role: FeatureRole.Cluster or FeatureRole.SidePeak };
}

/// <summary>Says which ion a peak is. A call on a fragment carries its parent's ion, which the fragment is not.</summary>
internal sealed class MzTabIons(Study study, Annotation annotation)
{
    private readonly string[] names = Array.ConvertAll(study.Ions, ion => NameOf(ion.Adduct));
    private readonly ConcurrentDictionary<string, (string Adduct, int ChargeCount)?> losses = [];

    /// <summary>The standard allows only letters and digits in a term, so any other adduct is spelt out in elements.</summary>
    public static string NameOf(Adduct adduct)
    {
        if (
            adduct.Name is ['[', .. var rest]
            && rest.Split(']') is [var terms, _]
            && terms.All(c => char.IsAsciiLetterOrDigit(c) || c is '+' or '-')
        )
        {
            return adduct.Name;
        }

        var name = new StringBuilder(adduct.Molecules > 1 ? $"[{adduct.Molecules}M" : "[M");
        foreach (var (element, count) in adduct.Change.Atoms)
        {
            name.Append(count > 0 ? '+' : '-')
                .Append(element.Symbol.Trim('[', ']'))
                .Append(Math.Abs(count) > 1 ? $"{Math.Abs(count)}" : "");
        }

        return $"{name}]{Charge.Format(adduct.Charge)}";
    }

    public MzTabIon Of(in PeakCall call) => Describe(call.Ion, call.Isotopologue, call.Derivation);

    /// <summary>By its best explanation.</summary>
    public MzTabIon Of(int peak) =>
        annotation.Peaks[peak] switch
        {
            { IsCalled: true, Calls: [var call, ..] } => Of(call),
            { Relation: { } relation } => Describe(relation.Ion, relation.Isotopologue, relation.Derivation),
            _ => Describe(-1, IsotopeLabel.Monoisotopic, null),
        };

    private static (string, int)? LossOf(string name)
    {
        try
        {
            return name.Length > 0 && Adduct.Parse(name) is var loss ? (NameOf(loss), loss.ChargeCount) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private MzTabIon Describe(int ion, IsotopeLabel isotopologue, Derivation? derivation)
    {
        var whole = new MzTabIon(ion >= 0 ? names[ion] : null, ion >= 0 ? study.Ions[ion].Adduct.ChargeCount : 1, isotopologue, derivation);
        return (derivation is { Role: FeatureRole.Duplicate } ? DerivationOf(derivation.Parent) : derivation) switch
        {
            null or { Role: FeatureRole.Duplicate } => whole,
            { Role: FeatureRole.Fragment } fragment when losses.GetOrAdd(fragment.Name, LossOf) is var (name, charges) => whole with
            {
                Adduct = name,
                ChargeCount = charges,
            },
            _ => whole with { Adduct = null },
        };
    }

    private Derivation? DerivationOf(int peak) =>
        annotation.Peaks[peak] is { IsCalled: true, Calls: [var call, ..] } ? call.Derivation : annotation.Peaks[peak].Relation?.Derivation;
}
