using System.Runtime.CompilerServices;

namespace Ionweave.Chemistry;

/// <summary>A way for a neutral molecule M to appear as an ion, such as <c>[2M+Na]+</c> or <c>[M+H-H2O]+</c>.</summary>
internal sealed class Adduct
{
    private readonly AtomCount[] losses;

    internal Adduct(string name, int molecules, Formula change, int charge)
    {
        Name = name;
        Molecules = molecules;
        Change = change;
        Charge = charge;
        ChargeCount = Math.Abs(charge);
        MassShift = change.MonoisotopicMass - (charge * Element.ElectronMass);
        losses = Array.FindAll(change.Atoms.ToArray(), atom => atom.Count < 0);
    }

    /// <summary>In Da: what [M+H]+ gains, and [M-H]- loses.</summary>
    public static double ProtonMass => Formula.Hydrogen.MonoisotopicMass - Element.ElectronMass;

    /// <summary>In brackets, with the terms in the order that they were written.</summary>
    public string Name { get; }

    public int Molecules { get; }

    /// <summary>Atoms gained, or lost where negative.</summary>
    public Formula Change { get; }

    public int Charge { get; }

    public int ChargeCount { get; }

    public Polarity Polarity => Charge > 0 ? Polarity.Positive : Polarity.Negative;

    /// <summary>The ion's mass less that of its molecules, electrons included.</summary>
    public double MassShift { get; }

    /// <summary>The atoms themselves, with one charge.</summary>
    public static Adduct Bare(Polarity polarity) => new(polarity == Polarity.Positive ? "[M]+" : "[M]-", 1, Formula.Empty, (int)polarity);

    /// <inheritdoc cref="AdductParser.Parse"/>
    public static Adduct Parse(string written) => AdductParser.Parse(written);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToMz(double neutralMass) => PerCharge((Molecules * neutralMass) + MassShift);

    /// <summary>The m/z of the ion's most abundant isotopologue.</summary>
    public double MainMz(Formula neutral) =>
        (Molecules * neutral.StrongestSubstitution) + Change.StrongestSubstitution < 1
            ? ToMz(neutral.MonoisotopicMass)
            : MzOfIonMass(IsotopePattern.MostAbundantMass(neutral, this));

    /// <summary>The m/z of an isotopologue of <see cref="IonFormula"/>, whose mass counts neutral atoms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MzOfIonMass(double atomsMass) => PerCharge(atomsMass - (Charge * Element.ElectronMass));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToNeutralMass(double mz) => ((mz * ChargeCount) - MassShift) is var mass && Molecules == 1 ? mass : mass / Molecules;

    /// <summary>A molecule cannot lose atoms that it does not have, nor all that it has.</summary>
    public bool CanForm(Formula neutral)
    {
        foreach (var (element, count) in losses)
        {
            if ((Molecules * neutral.Count(element)) + count < 0)
                return false;
        }

        return ToMz(neutral.MonoisotopicMass) > 2;
    }

    public Formula IonFormula(Formula neutral) => Formula.Combine(neutral, Molecules, Change, 1);

    /// <summary>This ion after a neutral loss.</summary>
    public Adduct Less(Formula loss) =>
        new(Name.Insert(Name.LastIndexOf(']'), $"-{NeutralLosses.NameOf(loss)}"), Molecules, Change - loss, Charge);

    /// <summary>True for two spellings of one ion, such as <c>[M+FA-H]-</c> and <c>[M+HCOO]-</c>.</summary>
    public bool IsSameIon(Adduct other) => Molecules == other.Molecules && Charge == other.Charge && Change.Equals(other.Change);

    public override string ToString() => Name;

    // Nearly every ion has one charge, and matching would spend much of its time dividing by it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PerCharge(double mass) => ChargeCount == 1 ? mass : mass / ChargeCount;
}
