namespace Ionweave.Chemistry;

/// <summary>An adduct with how often it is seen, relative to the others of its list.</summary>
/// <param name="IsAskedFor">Whether a user listed it without a frequency, and so expects it however rare it usually is.</param>
internal sealed record IonType(Adduct Adduct, double Frequency, bool IsAskedFor = false);

/// <summary>The ions looked for by default. Their frequencies are only a prior: a run learns its own.</summary>
internal static class IonList
{
    private const double UnlistedFrequency = 0.003;
    private const double RareFrequency = 0.001;

    // Rounded from the NIST-derived frequencies of CliqueMS (Senan et al. 2019). Those come from tandem libraries, which
    // hold few mobile-phase adducts, so the figures for ammonium, solvent, formate, acetate and salt adducts are our own.
    private static readonly (string Name, double Frequency)[] Positive =
    [
        ("[M+H]+", 0.6),
        ("[M+Na]+", 0.1),
        ("[M+NH4]+", 0.05),
        ("[M+K]+", 0.015),
        ("[M+H-H2O]+", 0.08),
        ("[M+H-NH3]+", 0.025),
        ("[M+H-2H2O]+", 0.005),
        ("[M+H-HCOOH]+", 0.01),
        ("[M+H-CO2]+", 0.003),
        ("[M+2Na-H]+", 0.01),
        ("[M+ACN+H]+", 0.01),
        ("[M+ACN+Na]+", 0.003),
        ("[M+CH3OH+H]+", 0.002),
        ("[2M+H]+", 0.03),
        ("[2M+Na]+", 0.005),
        ("[2M+NH4]+", 0.002),
        ("[M+2H]2+", 0.015),
        ("[M+H+Na]2+", 0.002),
    ];

    private static readonly (string Name, double Frequency)[] Negative =
    [
        ("[M-H]-", 0.67),
        ("[M-H-H2O]-", 0.06),
        ("[M-H-CO2]-", 0.03),
        ("[M-H-NH3]-", 0.01),
        ("[M+Cl]-", 0.03),
        ("[M+FA-H]-", 0.03),
        ("[M+HAc-H]-", 0.02),
        ("[M+Na-2H]-", 0.02),
        ("[M+K-2H]-", 0.004),
        ("[M+NaFA-H]-", 0.004),
        ("[M+NaAc-H]-", 0.004),
        ("[2M-H]-", 0.05),
        ("[2M+Na-2H]-", 0.005),
        ("[3M-H]-", 0.004),
        ("[M-2H]2-", 0.02),
    ];

    private const string RarePositive = """
        [M]+ [M+Li]+ [M+2K-H]+ [M+Na+K-H]+ [M+3Na-2H]+ [M+Na+NaFA]+ [M+Na+2NaFA]+ [M+K+NaFA]+ [M+H+KHCO2]+ [M+Na+NaCl]+ [M+Na+NaAc]+
        [M+Mg-H]+ [M+Ca-H]+ [M+Ca+HCOO]+ [M+Fe-H]+ [M+Fe-2H]+ [M+2ACN+H]+ [M+ACN+NH4]+ [M+IPA+H]+ [M+C2H7N+H]+ [M+C6H15N+H]+
        [M+H+K]2+ [M+H+NH4]2+ [M+2NH4]2+ [M+2Na]2+ [M+Ca]2+ [M+Fe]2+ [M+3H]3+ [2M+K]+ [2M+2Na-H]+ [2M+3Na-2H]+ [2M+Na+K-H]+ [2M+Na+NaFA]+
        [2M+Ca-H]+ [2M+Ca+HCOO]+ [2M+Fe-H]+ [2M+Fe-2H]+ [2M+H+Na]2+ [2M+H+K]2+ [2M+Ca]2+ [2M+Fe]2+ [3M+H]+ [3M+Na]+ [3M+K]+ [3M+Ca]2+
        [3M+H+K]2+ [3M+2Na]2+
        """;

    private const string RareNegative = """
        [M]- [M+Br]- [M+TFA-H]- [M+NO3]- [M+HSO4]- [M+H2PO4]- [M+HCO3]- [M+NaCl-H]- [M+NaNO3-H]- [M+NaHCO3-H]- [M+KHCO2-H]- [M+KC2H3O2-H]-
        [M+2NaFA-H]- [M+2NaAc-H]- [M+FA+NaFA-H]- [M+FA+2NaFA-H]- [M+HAc+NaAc-H]- [M+2Na-3H]- [M+Ca-3H]- [M+Fe-3H]- [M+Fe-4H]- [M+ACN-H]-
        [M+Na-3H]2- [M-3H]3- [2M+K-2H]- [2M+FA-H]- [2M+HAc-H]- [2M+Cl]- [2M+2Na-3H]- [2M+Ca-3H]- [2M+Fe-3H]- [2M+Fe-4H]- [3M+Na-2H]-
        [3M+2Na-3H]- [M+CO2-H]- [M+O2]-
        """;

    /// <summary>Salt and metal adducts, multimers and charges that only some tables show.</summary>
    public static IonType[] Rare(Polarity polarity) =>
        Array.ConvertAll(
            (polarity == Polarity.Positive ? RarePositive : RareNegative).Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries),
            name => new IonType(Adduct.Parse(name), RareFrequency)
        );

    public static IonType[] Default(Polarity polarity) =>
        Array.ConvertAll(polarity == Polarity.Positive ? Positive : Negative, ion => new IonType(Adduct.Parse(ion.Name), ion.Frequency));

    /// <summary>The ion that a list expects most often, such as [M+H]+.</summary>
    public static int Principal(IonType[] ions) => Array.IndexOf(ions, ions.MaxBy(ion => ion.Frequency));

    /// <summary>Gives each adduct the frequency that it has in the default list, or a low one.</summary>
    public static IonType[] WithUsualFrequencies(IReadOnlyList<Adduct> adducts, Polarity polarity)
    {
        var known = Default(polarity);
        return
        [
            .. adducts.Select(adduct => new IonType(
                adduct,
                Array.Find(known, ion => ion.Adduct.IsSameIon(adduct))?.Frequency ?? UnlistedFrequency,
                IsAskedFor: true
            )),
        ];
    }
}
