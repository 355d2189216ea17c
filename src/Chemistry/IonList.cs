namespace Ionweave.Chemistry;

/// <summary>An adduct with how often it is seen, relative to the others of its list.</summary>
internal sealed record IonType(Adduct Adduct, double Frequency);

/// <summary>The ions looked for by default. Their frequencies are only a prior: a run learns its own.</summary>
internal static class IonList
{
    private const double UnlistedFrequency = 0.003;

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
                Array.Find(known, ion => ion.Adduct.IsSameIon(adduct))?.Frequency ?? UnlistedFrequency
            )),
        ];
    }
}
