namespace Ionweave.Chemistry;

/// <summary>Which of Kind and Fiehn's ranges of element ratios a formula must keep to.</summary>
internal enum RatioRange
{
    /// <summary>Typical organic compounds. It leaves out sugar phosphates, nucleotides and urea.</summary>
    Common,

    /// <summary>Wide enough for nearly every metabolite.</summary>
    Extended,
}

/// <summary>
/// Whether a neutral molecule could have a formula: rules 2, 4, 5 and 6 of Kind and Fiehn 2007, BMC Bioinformatics 8:105.
/// </summary>
internal static class Plausibility
{
    public static bool Accepts(Formula formula, RatioRange range = RatioRange.Extended) => Accepts(formula.Atoms, range);

    /// <param name="atoms">Each element once, in any order. Counts may be 0.</param>
    public static bool Accepts(ReadOnlySpan<AtomCount> atoms, RatioRange range)
    {
        // Twice the rings and double bonds, which must be even (no radical) and not negative (one connected molecule).
        var unsaturation = 2;
        foreach (var (element, count) in atoms)
            unsaturation += count * ((Valence(element) ?? 2) - 2);
        if (unsaturation < 0 || unsaturation % 2 != 0)
            return false;

        double carbon = Count(atoms, "C");
        double hydrogen = Count(atoms, "H");
        if (carbon == 0 || hydrogen < carbon * (range == RatioRange.Common ? 0.2 : 0.1))
            return false;
        foreach (var (element, count) in atoms)
        {
            if (count > carbon * MaxPerCarbon(element, range))
                return false;
        }

        return !HasTooManyHeteroatoms(Count(atoms, "N"), Count(atoms, "O"), Count(atoms, "P"), Count(atoms, "S"));
    }

    /// <summary>The lowest usual valence, or null for an element that the rules do not cover.</summary>
    public static int? Valence(Element element) =>
        element.BaseSymbol switch
        {
            "H" or "F" or "Cl" or "Br" or "I" => 1,
            "O" or "S" or "Se" => 2,
            "N" or "P" or "B" or "As" => 3,
            "C" or "Si" => 4,
            _ => null,
        };

    private static double MaxPerCarbon(Element element, RatioRange range)
    {
        var (common, extended) = element.BaseSymbol switch
        {
            "H" => (3.1, 6),
            "F" => (1.5, 6),
            "N" => (1.3, 4),
            "O" => (1.2, 3),
            "P" => (0.3, 2),
            "S" => (0.8, 3),
            "Si" => (0.5, 1),
            "C" => (1, 1),
            _ => (0.8, 2),
        };
        return range == RatioRange.Common ? common : extended;
    }

    private static bool HasTooManyHeteroatoms(int n, int o, int p, int s) =>
        (n > 1 && o > 1 && p > 1 && s > 1 && (n >= 10 || o >= 20 || p >= 4 || s >= 3))
        || (n > 3 && o > 3 && p > 3 && (n >= 11 || o >= 22 || p >= 6))
        || (o > 1 && p > 1 && s > 1 && (o >= 14 || p >= 3 || s >= 3))
        || (p > 1 && s > 1 && n > 1 && (p >= 3 || s >= 3 || n >= 4))
        || (n > 6 && o > 6 && s > 6 && (n >= 19 || o >= 14 || s >= 8));

    private static int Count(ReadOnlySpan<AtomCount> atoms, string symbol)
    {
        var total = 0;
        foreach (var (element, count) in atoms)
            total += element.BaseSymbol == symbol ? count : 0;
        return total;
    }
}
