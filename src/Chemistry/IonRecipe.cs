namespace Ionweave.Chemistry;

/// <summary>
/// Reads mzMatch's formulas. <c>[A1B18+Na]+;[C18H34O6]n[C2H4O]n</c> is one of the first unit and 18 of the second, with
/// sodium; <c>[M1];[C3H5O2]n</c> is a plain formula.
/// </summary>
internal static class IonRecipe
{
    public static bool IsOne(string written) => written is ['[', ..] && written.Contains(";[", StringComparison.Ordinal);

    /// <summary>
    /// An M that one of the usual adducts puts at the recipe's m/z. Throws <see cref="FormatException"/> with the reason.
    /// </summary>
    public static Formula NeutralOf(string written, CompoundClues clues)
    {
        if (
            written.Length > FormulaParser.MaxLength
            || written.Split(';') is not [var ion, var listed]
            || ion.Split(']') is not [['[', .. var terms], var sign]
        )
        {
            throw Unreadable();
        }

        var units = new Queue<string>(listed.Split("]n", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
        var changeStart = terms.AsSpan().IndexOfAny('+', '-') is >= 0 and var first ? first : terms.Length;
        var molecule = Formula.Empty;
        foreach (var term in Terms(terms[..changeStart], char.IsAsciiLetter))
        {
            if (
                !units.TryDequeue(out var unit)
                || unit is not ['[', ..]
                || !byte.TryParse(term.Length > 1 ? term[1..] : "1", out var count)
            )
            {
                throw Unreadable();
            }

            molecule += Formula.Parse(unit[1..].Replace("Me", "(CH3)")) * count;
        }

        var change = Formula.Empty;
        foreach (var term in Terms(terms[changeStart..], c => c is '+' or '-'))
            change += Formula.Parse(term[1..]) * (term[0] == '+' ? 1 : -1);
        var charge = 0;
        if (
            molecule.IsEmpty
            || units.Count > 0
            || (molecule + change).HasNegativeCount
            || (sign.Length > 0 && !Charge.TryParse(sign, out charge))
        )
        {
            throw Unreadable();
        }

        return charge == 0 ? NeutralForm.Of([new FormulaPart(molecule + change, 1, 0)], clues)
            : (change.ToString(), charge) is ("Na" or "K" or "H4N", 1) ? molecule
            : NeutralForm.CancelCharge(molecule + change, charge);
    }

    private static FormatException Unreadable() => new("it is not a recipe like [M1+Na]+;[C2H6OS]n");

    private static IEnumerable<string> Terms(string text, Func<char, bool> startsOne)
    {
        for (int start = 0, end = 1; start < text.Length; end++)
        {
            if (end < text.Length && !startsOne(text[end]))
                continue;
            yield return text[start..end];
            start = end;
        }
    }
}
