namespace Ionweave.Chemistry;

/// <summary>Finds the charge that a formula was written without. HMDB and KEGG do so for choline and NAD+, and BioCyc for acids.</summary>
internal static class UnwrittenCharge
{
    private static readonly string[] CationWords =
        "cholin thiamin carnitin betain ammoni onio trimethyl ium idin adenosyl nucleotide ribos 7-methyl ylnicotin nad cation +".Split(
            ' '
        );

    /// <summary>From a column of its own, the SMILES, or a name such as <c>succinate(2-)</c>; 0 if none fits the formula.</summary>
    public static int Stated(Formula formula, CompoundClues clues)
    {
        foreach (var charge in (ReadOnlySpan<int>)[clues.Charge, InSmiles(clues.Smiles), InName(clues.Name)])
        {
            if (charge != 0 && Electrons.Allow(formula, charge))
                return charge;
        }

        return 0;
    }

    /// <summary>For an organic formula with an odd number of electrons. Small radicals such as NO stay as they are.</summary>
    public static int Guess(Formula formula, string name)
    {
        if (Electrons.AreOdd(formula) != true)
            return 0;
        var carbons = formula.Count("C");
        var hydrogens = formula.Count("H");
        var oxygens = formula.Count("O");
        if (Has(name, "radical"))
            return 0;
        if (carbons >= 3 && Array.Exists(CationWords, word => Has(name, word)) && !IsAnionDespite(name))
            return 1;

        // Drugs such as mepenzolate are quaternary esters, and have few oxygens for their size.
        var isLikeAnAcid =
            formula.Count("N") == 0 || hydrogens < carbons || 2 * oxygens >= carbons || Has(name, "glutamate") || Has(name, "aspartate");
        if (oxygens >= 2 && isLikeAnAcid && (EndsWith(name, "ate") || EndsWith(name, " acid")))
            return -1;

        // Quaternary nitrogen, as in choline and berberine; sulfonium; and the flavylium of anthocyanins, which is poor in hydrogen.
        var isCation =
            formula.Count("N") > 0 ? carbons >= 4 && (hydrogens >= carbons || carbons >= 15)
            : formula.Count("S") > 0 && oxygens <= 2 ? carbons >= 3 && hydrogens > 2 * carbons
            : carbons >= 15 && hydrogens <= 1.35 * carbons && hydrogens >= 0.7 * carbons;
        return isCation ? 1 : 0;
    }

    // "Pyridine", "uridine" and "ribose" hold the words for anthocyanidins and for nicotinamide's ribosides.
    private static bool IsAnionDespite(string name) =>
        EndsWith(name, "ate")
        && (Has(name, "idine") || Has(name, "idino") || Has(name, "ribos"))
        && !Has(name, "cholin")
        && !Has(name, "nicotin");

    private static bool Has(string name, string word) => name.Contains(word, StringComparison.OrdinalIgnoreCase);

    private static bool EndsWith(string name, string word) => name.EndsWith(word, StringComparison.OrdinalIgnoreCase);

    private static int InName(string name) =>
        name is [.., '(', _, '+' or '-', ')'] && Charge.TryParse(name.AsSpan()[^3..^1], out var charge) ? charge : 0;

    /// <summary>Read from the text, since older databases write ammonium as <c>[N+]</c>, which is no sound structure.</summary>
    private static int InSmiles(ReadOnlySpan<char> smiles)
    {
        var total = 0;
        while (smiles.IndexOf('[') is >= 0 and var open && smiles[open..].IndexOf(']') is > 0 and var length)
        {
            var atom = smiles.Slice(open, length);
            if (atom.IndexOfAny('+', '-') is >= 0 and var sign && Charge.TryParse(atom[sign..], out var charge))
                total += charge;
            smiles = smiles[(open + length)..];
        }

        return total;
    }
}
