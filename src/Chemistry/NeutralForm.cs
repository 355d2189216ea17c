namespace Ionweave.Chemistry;

/// <summary>What else a database says of a compound, which can show its formula to be that of a salt or an ion.</summary>
/// <param name="Charge">Of the formula, where it stands apart from it; 0 if unknown.</param>
internal sealed record CompoundClues(string Name = "", int Charge = 0, string Smiles = "", string Inchi = "");

/// <summary>
/// Turns a database's formula into the neutral molecule M that adducts refer to. Counter-ions and solvates part from
/// a compound on the column, and a charge is cancelled with protons: choline, <c>C5H14NO+</c>, becomes
/// <c>C5H13NO</c>, whose [M+H]+ is the cation.
/// </summary>
internal static class NeutralForm
{
    private static readonly CompoundClues NoClues = new();

    /// <summary>Throws <see cref="FormatException"/> with a reason that can be shown to the user.</summary>
    public static Formula Of(string written) => Of(FormulaParser.Parse(written), NoClues);

    /// <summary>
    /// A structure that fits the formula decides; else what the formula or the database states; else the name and the valences.
    /// </summary>
    /// <param name="parts">Empty to go by the structure alone.</param>
    public static Formula Of(List<FormulaPart> parts, CompoundClues clues)
    {
        if (parts.Count == 0)
            return Neutralise(Parent(StructureParts.Of(clues)?.Parts ?? throw new FormatException("it has no formula")));
        if (parts is [{ Charge: 0 } only] && IsPlain(only.Formula, clues))
            return only.Formula;
        var parent = Parent(parts);
        var isDoubtful = parts.Count > 1 || Electrons.AreOdd(parent.Formula) == true || UndottedSalt.IsHalide(parent.Formula, clues.Name);
        if ((isDoubtful || StructureParts.MayDiffer(clues)) && ByStructure(parts, clues) is { } confirmed)
            return confirmed;

        if (parent.Charge != 0)
            return Neutralise(parent);
        var formula = parts.Count > 1 ? parent.Formula : UndottedSalt.WithoutHalide(parent.Formula, clues.Name);
        var charge = parts.Count > 1 ? ChargeLeftByCounterIons(parts, formula) : UnwrittenCharge.Stated(formula, clues);
        return Neutralise(new FormulaPart(formula, 1, charge != 0 ? charge : UnwrittenCharge.Guess(formula, clues.Name)));
    }

    /// <summary>The M whose [M+H]+ or [M-H]- is this ion.</summary>
    public static Formula CancelCharge(Formula ion, int charge)
    {
        var neutral = charge == 0 ? ion : Formula.Combine(ion, 1, Formula.Hydrogen, -charge);
        return neutral.HasNegativeCount || neutral.IsEmpty
            ? throw new FormatException("it is a cation with no proton to lose, so it has no neutral form")
            : neutral;
    }

    /// <summary>Nearly every row of a database is a molecule of CHNOPS with paired electrons, to which no rule applies.</summary>
    private static bool IsPlain(Formula formula, CompoundClues clues)
    {
        foreach (var (element, _) in formula.Atoms)
        {
            if (element.BaseSymbol is not ['C' or 'H' or 'N' or 'O' or 'P' or 'S'])
                return false;
        }

        return clues is { Charge: 0, Name: not [.., '+' or '-', ')'] }
            && Electrons.AreOdd(formula) == false
            && !StructureParts.MayDiffer(clues);
    }

    private static Formula Neutralise(FormulaPart part) => CancelCharge(UndottedSalt.WithoutMetal(part.Formula), part.Charge);

    /// <summary>The part with most carbons. Haem, cobalamin and chlorophyll keep their metal, though notations set it apart.</summary>
    private static FormulaPart Parent(List<FormulaPart> parts)
    {
        if (parts is [var only])
            return only;
        var parent = parts.MaxBy(part => (part.Formula.Count("C"), part.Formula.MonoisotopicMass));
        var metal = parts.FindIndex(part => part.Formula.ToString() is "Fe" or "Co" or "Mg" or "Ni" or "Cu" or "Zn" or "Mn");
        return metal >= 0 && UndottedSalt.CouldBeTetrapyrrole(parent.Formula) && parent.Copies == 1
            ? new FormulaPart(parent.Formula + parts[metal].Formula, 1, parent.Charge + parts[metal].Charge)
            : parent;
    }

    private static Formula? ByStructure(List<FormulaPart> written, CompoundClues clues)
    {
        if (StructureParts.Of(clues) is not { } structure)
            return null;
        var whole = FormulaPart.Sum(written);
        var drawn = FormulaPart.Sum(structure.Parts);
        var parent = Parent(structure.Parts);
        if (
            !HaveOneSkeleton(whole, drawn)
            || Electrons.AreOdd(UndottedSalt.WithoutMetal(whole)) is null
            || (IsLabelled(whole) && !IsLabelled(drawn))
        )
        {
            return null;
        }

        // The formula may be that of the species, of its neutral form, or of an InChI's layer before protons are moved.
        var extraHydrogens = whole.Count("H") - drawn.Count("H");
        return
            extraHydrogens == 0 || extraHydrogens == structure.Protons || (structure.Parts.Count == 1 && extraHydrogens == -parent.Charge)
            ? Neutralise(parent)
            : null;
    }

    private static bool HaveOneSkeleton(Formula a, Formula b) =>
        a
            .Atoms.ToArray()
            .Concat(b.Atoms.ToArray())
            .Select(atom => atom.Element.BaseSymbol)
            .All(symbol => symbol == "H" || a.Count(symbol) == b.Count(symbol));

    private static bool IsLabelled(Formula formula) => Array.Exists(formula.Atoms.ToArray(), atom => atom.Element.IsLabel);

    private static int ChargeLeftByCounterIons(List<FormulaPart> parts, Formula parent)
    {
        int copies = 0;
        int counterCharge = 0;
        foreach (var part in parts)
        {
            if (part.Formula.Equals(parent))
                copies += part.Copies;
            else
                counterCharge += part.Copies * (part.Charge != 0 ? part.Charge : Charge.OfCarrier(part.Formula));
        }

        // Some lists write the free acid beside its metal ("C7H6O3.Na"); an even-electron parent cannot carry one charge.
        var charge = copies > 0 && counterCharge % copies == 0 ? -counterCharge / copies : 0;
        return Electrons.Allow(parent, charge) ? charge : 0;
    }
}
