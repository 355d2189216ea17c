namespace Ionweave.Chemistry;

/// <summary>
/// Takes the counter-ion out of a salt that is written as one formula, as PubChem writes sodium pyruvate: <c>C3H3NaO3</c>.
/// </summary>
internal static class UndottedSalt
{
    private static readonly string[] Multiples = ["di", "tri", "tetra"];
    private static readonly (string Symbol, string Word)[] Halides = [("Cl", "chloride"), ("Br", "bromide"), ("I", "iodide")];

    /// <summary>Haem, chlorophyll, cobalamin and their like, as against a nucleotide's salt.</summary>
    public static bool CouldBeTetrapyrrole(Formula formula) =>
        formula.Count("N") >= 4 && formula.Count("C") >= 20 && formula.Count("P") <= 1;

    /// <summary>Puts protons in the place of an alkali or alkaline-earth metal, and keeps one of the acid's molecules.</summary>
    public static Formula WithoutMetal(Formula salt)
    {
        var acid = salt;
        var divalent = 0;
        foreach (var (element, count) in salt.Atoms)
        {
            var valence = element.Symbol switch
            {
                "Li" or "Na" or "K" => 1,
                "Ca" or "Ba" => 2,
                "Mg" when !CouldBeTetrapyrrole(salt) => 2,
                _ => 0,
            };
            if (valence == 0 || salt.Count("O") < 2)
                continue;
            acid += Formula.Of([new AtomCount(element, -count), new AtomCount(PeriodicTable.Hydrogen, valence * count)]);
            divalent += valence == 2 ? count : 0;
        }

        // Calcium lactate holds two anions, and calcium succinate one: half of succinic acid would be a radical.
        return divalent % 2 == 1 && Half(acid) is { } half && Electrons.AreOdd(half) == false ? half : acid;
    }

    public static bool IsHalide(Formula formula, string name) => !ReferenceEquals(WithoutHalide(formula, name), formula);

    /// <summary>
    /// Removes the hydrogen halide that the name speaks of, or that no covalent molecule has room for. A quaternary
    /// cation's halide goes the same way, which leaves the M of its [M+H]+.
    /// </summary>
    public static Formula WithoutHalide(Formula salt, string name)
    {
        foreach (var (symbol, word) in Halides)
        {
            if (salt.Count(symbol) is not (> 0 and var present) || salt.Count("C") == 0)
                continue;
            var unbound = salt.Count("N") > 0 && salt.Count("F") == 0 ? ExcessOfSingleBonds(salt) / 2 : 0;
            var count = Math.Min(Math.Min(present, salt.Count(PeriodicTable.Hydrogen)), Math.Max(unbound, Named(name, symbol, word, salt)));
            if (count > 0)
                salt -= Formula.Of([new AtomCount(PeriodicTable.Hydrogen, count), new AtomCount(PeriodicTable.Find(symbol)!, count)]);
        }

        return salt;
    }

    private static int Named(string name, string symbol, string halide, Formula salt)
    {
        var acid = $"h{symbol.ToLowerInvariant()}";
        if (!name.Contains(halide, StringComparison.OrdinalIgnoreCase) && !name.Contains(acid, StringComparison.OrdinalIgnoreCase))
            return 0;
        var words = name.ToLowerInvariant().Split([' ', ',', '.', '·', '(', ')', '-'], StringSplitOptions.RemoveEmptyEntries);
        var count = 0;
        for (var i = 1; i < words.Length; i++)
        {
            var prefix = Array.FindIndex(Multiples, multiple => words[i].StartsWith(multiple, StringComparison.Ordinal));
            var stem = words[i][
                (
                    prefix >= 0 ? Multiples[prefix].Length
                    : words[i].StartsWith("mono", StringComparison.Ordinal) ? 4
                    : 0
                )..
            ];

            // "Choline chloride" and "cyanidin chloride" are salts; "benzoyl chloride" and "vinylidene chloride" are not.
            var followsCation = Array.Exists(["ium", "ine", "in"], ending => words[i - 1].EndsWith(ending, StringComparison.Ordinal));
            if (stem == halide ? followsCation : (stem == $"hydro{halide}" || stem == acid) && salt.Count("N") > 0)
                count += prefix + 2;
            else if (words[i] is [>= '2' and <= '4' and var digit, .. var rest] && rest == acid)
                count += digit - '0';
        }

        // Thiamine is a cation already, so what is sold as its hydrochloride holds two chlorides.
        return count == 1 && words[0] is "thiamine" or "thiamin" ? 2 : count;
    }

    private static int ExcessOfSingleBonds(Formula formula) =>
        formula.Count("H")
        + formula.Count("Cl")
        + formula.Count("Br")
        + formula.Count("I")
        - (2 * (formula.Count("C") + formula.Count("Si") + 1))
        - formula.Count("N")
        - formula.Count("P");

    private static Formula? Half(Formula formula)
    {
        var atoms = formula.Atoms.ToArray();
        return Array.TrueForAll(atoms, atom => atom.Count % 2 == 0)
            ? Formula.Of(Array.ConvertAll(atoms, atom => atom with { Count = atom.Count / 2 }))
            : null;
    }
}
