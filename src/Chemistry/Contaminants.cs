namespace Ionweave.Chemistry;

/// <summary>A molecule that solvents, plastics, detergents or the laboratory's air bring into many runs.</summary>
/// <param name="Formula">Neutral. A permanent cation is written less one proton, so that it is its own [M+H]+.</param>
/// <param name="SeenIn">The mode in which it ionises; null for both.</param>
/// <param name="IsAlsoMetabolite">Whether a common metabolite has this formula, which then proves nothing.</param>
internal sealed record Contaminant(string Name, Formula Formula, Polarity? SeenIn, bool IsAlsoMetabolite = false);

/// <summary>The common contaminants of LC-MS, each formula once.</summary>
internal static class Contaminants
{
    private const string EthyleneOxide = "C2H4O";

    public static Contaminant[] All { get; } =
    [
        .. Series("polyethylene glycol", "H2O", EthyleneOxide, 3, 26, null),
        .. Series("polyethylene glycol methyl ether", "CH4O", EthyleneOxide, 4, 20, Polarity.Positive),
        .. Series("polypropylene glycol", "H2O", "C3H6O", 3, 20, Polarity.Positive),
        .. Series("cyclic siloxane", null, "C2H6OSi", 3, 14, Polarity.Positive),
        .. Series("cyclic nylon 6 oligomer", null, "C6H11NO", 2, 7, Polarity.Positive),
        .. Series("Triton X detergent", "C14H22O", EthyleneOxide, 3, 18, Polarity.Positive),
        .. Series("nonylphenol ethoxylate detergent", "C15H24O", EthyleneOxide, 3, 18, Polarity.Positive),
        .. Series("lauryl ethoxylate detergent", "C12H26O", EthyleneOxide, 2, 11, Polarity.Positive),
        .. Series("laureth sulfate detergent", "C12H26O4S", EthyleneOxide, 1, 5, Polarity.Negative),
        .. Series("alkylbenzenesulfonate detergent", "C6H6O3S", "CH2", 10, 14, Polarity.Negative),
        .. Kind(
            "plasticiser",
            Polarity.Positive,
            ("phthalic anhydride", "C8H4O3"),
            ("dibutyl phthalate", "C16H22O4"),
            ("benzyl butyl phthalate", "C19H20O4"),
            ("dioctyl phthalate", "C24H38O4"),
            ("diisononyl phthalate", "C26H42O4"),
            ("diisodecyl phthalate", "C28H46O4"),
            ("dioctyl adipate", "C22H42O4"),
            ("dioctyl sebacate", "C26H50O4"),
            ("tributyl citrate", "C18H32O7"),
            ("acetyl tributyl citrate", "C20H34O8"),
            ("triethyl phosphate", "C6H15O4P"),
            ("tributyl phosphate", "C12H27O4P"),
            ("triphenyl phosphate", "C18H15O4P"),
            ("tris(2-butoxyethyl) phosphate", "C18H39O7P"),
            ("tris(chloropropyl) phosphate", "C9H18Cl3O4P")
        ),
        .. Kind("plasticiser", null, ("N-butylbenzenesulfonamide", "C10H15NO2S")),
        .. Kind(
            "slip agent",
            Polarity.Positive,
            ("palmitamide", "C16H33NO"),
            ("stearamide", "C18H37NO"),
            ("erucamide", "C22H43NO"),
            ("behenamide", "C22H45NO"),
            ("ethylene bis(stearamide)", "C38H76N2O2")
        ),
        .. Kind(
            "polymer additive",
            null,
            ("Irganox 1010", "C73H108O12"),
            ("Irganox 1076", "C35H62O3"),
            ("Irgafos 168", "C42H63O3P"),
            ("Irgafos 168 oxide", "C42H63O4P"),
            ("bis(di-tert-butylphenyl) phosphate", "C28H43O4P"),
            ("dilauryl thiodipropionate", "C30H58O4S"),
            ("triphenylphosphine oxide", "C18H15OP"),
            ("bis(dimethylbenzylidene)sorbitol", "C24H30O6"),
            ("1,3-diphenylguanidine", "C13H13N3"),
            ("dicyclohexylurea", "C13H24N2O")
        ),
        .. Kind(
            "polymer additive",
            Polarity.Negative,
            ("di-tert-butylphenol", "C14H22O"),
            ("bisphenol A", "C15H16O2"),
            ("bisphenol S", "C12H10O4S")
        ),
        .. Kind(
            "detergent",
            null,
            ("dodecyl sulfate", "C12H26O4S"),
            ("tetradecyl sulfate", "C14H30O4S"),
            ("docusate", "C20H38O7S"),
            ("CHAPS", "C32H58N2O7S"),
            ("lauramidopropyl betaine", "C19H38N2O3")
        ),
        .. Kind(
            "detergent",
            Polarity.Positive,
            ("benzyldodecyldimethylammonium", "C21H37N"),
            ("benzyltetradecyldimethylammonium", "C23H41N"),
            ("cetyltrimethylammonium", "C19H41N"),
            ("didecyldimethylammonium", "C22H47N"),
            ("distearyldimethylammonium", "C38H79N"),
            ("triethanolamine", "C6H15NO3")
        ),
        .. Kind(
            "solvent or reagent",
            Polarity.Positive,
            ("dimethyl sulfoxide", "C2H6OS"),
            ("triethylamine", "C6H15N"),
            ("diisopropylethylamine", "C8H19N"),
            ("tributylamine", "C12H27N"),
            ("tetrabutylammonium", "C16H35N")
        ),
        .. Kind(
            "solvent or reagent",
            null,
            ("trifluoroacetic acid", "C2HF3O2"),
            ("perfluorooctanoic acid", "C8HF15O2"),
            ("Tris", "C4H11NO3"),
            ("HEPES", "C8H18N2O4S"),
            ("EDTA", "C10H16N2O8")
        ),
        new("palmitic acid (lubricant)", Formula.Parse("C16H32O2"), null, IsAlsoMetabolite: true),
        new("stearic acid (lubricant)", Formula.Parse("C18H36O2"), null, IsAlsoMetabolite: true),
        new("glyceryl palmitate (lubricant)", Formula.Parse("C19H38O4"), null, IsAlsoMetabolite: true),
        new("glyceryl stearate (lubricant)", Formula.Parse("C21H42O4"), null, IsAlsoMetabolite: true),
        new("oleamide (slip agent)", Formula.Parse("C18H35NO"), Polarity.Positive, IsAlsoMetabolite: true),
        new("glycerol (humectant)", Formula.Parse("C3H8O3"), null, IsAlsoMetabolite: true),
        new("lauryldiethanolamine (antistatic agent)", Formula.Parse("C16H35NO2"), Polarity.Positive, IsAlsoMetabolite: true),
        new("dimethyl phthalate (plasticiser)", Formula.Parse("C10H10O4"), Polarity.Positive, IsAlsoMetabolite: true),
        new("diethyl phthalate (plasticiser)", Formula.Parse("C12H14O4"), Polarity.Positive, IsAlsoMetabolite: true),
    ];

    private static Dictionary<Formula, Contaminant> ByFormula { get; } = All.ToDictionary(contaminant => contaminant.Formula);

    /// <summary>What contaminant a compound is taken for, or nothing. A metabolite's formula needs the word of the blanks.</summary>
    public static string Describe(Formula formula, Polarity polarity, bool isInBlanks)
    {
        var known = ByFormula.GetValueOrDefault(formula);
        if (known is null || (known.SeenIn ?? polarity) != polarity)
            return isInBlanks ? "in blanks" : "";
        return isInBlanks ? $"{known.Name}; in blanks"
            : known.IsAlsoMetabolite ? ""
            : known.Name;
    }

    private static IEnumerable<Contaminant> Series(string name, string? ends, string unit, int fewest, int most, Polarity? seenIn) =>
        Enumerable
            .Range(fewest, most - fewest + 1)
            .Select(units => new Contaminant(
                $"{name} (n = {units})",
                (Formula.Parse(unit) * units) + (ends is null ? Formula.Empty : Formula.Parse(ends)),
                seenIn
            ));

    private static IEnumerable<Contaminant> Kind(string kind, Polarity? seenIn, params (string Name, string Formula)[] members) =>
        members.Select(member => new Contaminant($"{member.Name} ({kind})", Formula.Parse(member.Formula), seenIn));
}
