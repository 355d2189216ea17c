namespace Ionweave.Chemistry.Lipids;

/// <summary>A class of lipids, under its abbreviation in the shorthand of LIPID MAPS (Liebisch et al. 2020).</summary>
/// <param name="Core">What a member holds beside CₙH₂ₙ, if its n carbons are in saturated acyl chains without further oxygen.</param>
internal sealed record LipidClass(string Name, Formula Core, string[] Aliases)
{
    private static readonly LipidClass[] All =
    [
        Of("FA", "O2", "FFA"),
        Of("CAR", "C7H13NO4", "ACar", "AcCa", "AC", "Acylcarnitine"),
        Of("NAE", "C2H5NO2"),
        Of("CE", "C27H44O2", "ChE", "Cholesteryl ester"),
        Of("MG", "C3H6O4", "MAG"),
        Of("DG", "C3H4O5", "DAG"),
        Of("TG", "C3H2O6", "TAG"),
        Of("MGDG", "C9H14O10"),
        Of("DGDG", "C15H24O15"),
        Of("SQDG", "C9H14O12S"),
        Of("PA", "C3H5O8P"),
        Of("PC", "C8H16NO8P", "GPCho"),
        Of("PE", "C5H10NO8P", "GPEtn"),
        Of("PG", "C6H11O10P"),
        Of("PI", "C9H15O13P"),
        Of("PS", "C6H10NO10P"),
        Of("LPA", "C3H7O7P", "LysoPA"),
        Of("LPC", "C8H18NO7P", "LysoPC"),
        Of("LPE", "C5H12NO7P", "LysoPE"),
        Of("LPG", "C6H13O9P", "LysoPG"),
        Of("LPI", "C9H17O12P", "LysoPI"),
        Of("LPS", "C6H12NO9P", "LysoPS"),
        Of("PE-NMe", "C6H12NO8P", "MMPE"),
        Of("PE-NMe2", "C7H14NO8P", "DMPE"),
        Of("BMP", "C6H11O10P", "LBPA"),
        Of("PGP", "C6H12O13P2"),
        Of("PIP", "C9H16O16P2"),
        Of("PIP2", "C9H17O19P3"),
        Of("PIP3", "C9H18O22P4"),
        Of("CDP-DG", "C12H17N3O15P2", "CDP-DAG"),
        Of("CL", "C9H14O17P2"),
        // A sphingolipid's core lacks the hydroxyl groups of its base, which the shorthand counts.
        Of("Cer", "HNO", "Ceramide"),
        Of("CerP", "H2NO4P"),
        Of("SM", "C5H13N2O4P", "Sphingomyelin"),
        Of("EPC", "C2H7N2O4P", "PE-Cer", "CerPE"),
        Of("HexCer", "C6H11NO6", "GlcCer", "GalCer", "Hex1Cer", "Glucosylceramide", "Galactosylceramide"),
        Of("Hex2Cer", "C12H21NO11", "LacCer", "Lactosylceramide", "Galabiosylceramide"),
        Of("Hex3Cer", "C18H31NO16", "Gb3", "Trihexosylceramide"),
        Of("SHexCer", "C6H11NO9S", "Sulfatide", "3-O-Sulfogalactosylceramide"),
        Of("GM3", "C23H38N2O19"),
        Of("GM2", "C31H51N3O24"),
        Of("GM1", "C37H61N3O29"),
        Of("GD3", "C34H55N3O27"),
    ];

    private static readonly Dictionary<string, LipidClass> ByName = All.SelectMany(
            kind => kind.Aliases.Append(kind.Name),
            (kind, name) => KeyValuePair.Create(name, kind)
        )
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The class with one chain fewer, or null.</summary>
    public LipidClass? Lyso => Named($"L{Name}");

    /// <summary>Whether its members go by names of their own, such as oleic acid, which say more than a sum composition.</summary>
    public bool HasTrivialNames => Name is "FA" or "CAR" or "NAE";

    public static LipidClass? Named(string name) => ByName.GetValueOrDefault(name);

    private static LipidClass Of(string name, string core, params string[] aliases) => new(name, Formula.Parse(core), aliases);
}
