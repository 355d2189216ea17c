namespace Ionweave.Chemistry;

/// <summary>
/// Turns a database's formula into the neutral molecule M that adducts refer to. Counter-ions and solvates part from
/// a compound on the column, and a charge is cancelled with protons: choline, <c>C5H14NO+</c>, becomes
/// <c>C5H13NO</c>, whose [M+H]+ is the cation.
/// </summary>
internal static class NeutralForm
{
    /// <summary>Throws <see cref="FormatException"/> with a reason that can be shown to the user.</summary>
    public static Formula Of(string written)
    {
        var parts = FormulaParser.Parse(written);
        var parent = parts.Count == 1 ? parts[0] : parts.MaxBy(part => (part.Formula.Count("C"), part.Formula.MonoisotopicMass));
        var charge = parent.Charge;
        if (charge == 0 && parts.Count > 1)
            charge = ChargeLeftByCounterIons(parts, parent.Formula);
        if (charge == 0 && LooksLikeQuaternaryCation(parent.Formula))
            charge = 1;
        if (charge == 0)
            return parent.Formula;

        var neutral = Formula.Combine(parent.Formula, 1, Formula.Hydrogen, -charge);
        return neutral.HasNegativeCount || neutral.IsEmpty
            ? throw new FormatException("it is a cation with no proton to lose, so it has no neutral form")
            : neutral;
    }

    private static int ChargeLeftByCounterIons(List<FormulaPart> parts, Formula parent)
    {
        int copies = 0,
            counterCharge = 0;
        foreach (var part in parts)
        {
            if (part.Formula.Equals(parent))
                copies += part.Copies;
            else
                counterCharge += part.Copies * (part.Charge != 0 ? part.Charge : Charge.OfCarrier(part.Formula));
        }

        // Some lists write the free acid beside its metal ("C7H6O3.Na"); an even-electron parent cannot carry one charge.
        var charge = counterCharge % copies == 0 ? -counterCharge / copies : 0;
        return charge % 2 != 0 == HasOddElectrons(parent) ? charge : 0;
    }

    /// <summary>
    /// HMDB and KEGG write choline, thiamine and NAD+ without their charge. Read literally they would be radicals,
    /// which metabolites almost never are. The hydrogen bound keeps out nitro-aromatic anions and NO itself.
    /// </summary>
    private static bool LooksLikeQuaternaryCation(Formula formula) =>
        HasOddElectrons(formula) && formula.Count("N") > 0 && formula.Count("C") >= 4 && formula.Count("H") >= formula.Count("C");

    /// <summary>False where a metal leaves the count of electrons open.</summary>
    private static bool HasOddElectrons(Formula formula)
    {
        var odd = 0;
        foreach (var (element, count) in formula.Atoms)
        {
            switch (element.BaseSymbol)
            {
                case "H" or "N" or "P" or "F" or "Cl" or "Br" or "I" or "B" or "As" or "Na" or "K" or "Li":
                    odd += count;
                    break;
                case "C" or "O" or "S" or "Se" or "Si":
                    break;
                default:
                    return false;
            }
        }

        return odd % 2 != 0;
    }
}
