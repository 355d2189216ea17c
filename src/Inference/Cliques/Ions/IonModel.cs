using Ionweave.Chemistry;

namespace Ionweave.Inference.Cliques.Ions;

internal enum ScoreKind
{
    /// <summary>Adduct frequencies, mass errors, intensities and peak shapes, against every ion being a compound of its own.</summary>
    Full,

    /// <summary>The score of Senan et al. (2019): adduct frequencies alone.</summary>
    Paper,
}

/// <param name="TolerancePpm">For one m/z. Two of them may differ by the square root of 2 times this.</param>
/// <param name="SpreadPpm">The scale of the error in a difference of two m/z values.</param>
internal sealed record IonModel(IonType[] Ions, ScoreKind Score, double TolerancePpm, double SpreadPpm)
{
    // Isotope peaks are neighbours in m/z, whose errors cancel better than those of two adducts.
    private const double MinSpreadPpm = 1;

    public double PairTolerance => Math.Sqrt(2) * TolerancePpm * 1e-6;

    /// <summary>With the spread that the cliques' 13C peaks show.</summary>
    public static IonModel Learn(Clique[] cliques, IonType[] ions, ScoreKind score, double tolerancePpm)
    {
        var usualPpm = tolerancePpm / 3;
        var spreadPpm = Math.Max(Math.Min(MinSpreadPpm, usualPpm), IsotopeFinder.SpreadPpm(cliques, tolerancePpm) ?? usualPpm);
        var total = ions.Sum(ion => ion.Frequency);
        return new IonModel(Array.ConvertAll(ions, ion => ion with { Frequency = ion.Frequency / total }), score, tolerancePpm, spreadPpm);
    }

    /// <summary>
    /// The usual ions, and the salt clusters and multimers that are too rare to search a database for but plain within a clique.
    /// </summary>
    public static IonType[] DefaultIons(Polarity polarity) =>
        [
            .. IonList.Default(polarity),
            .. (polarity == Polarity.Positive ? RarePositive : RareNegative).Select(ion => new IonType(
                Adduct.Parse(ion.Name),
                ion.Frequency
            )),
        ];

    // The frequencies are our own estimates.
    private static readonly (string Name, double Frequency)[] RarePositive =
    [
        ("[M+Na+K-H]+", 0.002),
        ("[M+2K-H]+", 0.001),
        ("[M+3Na-2H]+", 0.002),
        ("[M+NaFA+Na]+", 0.002),
        ("[M+NaCl+Na]+", 0.001),
        ("[M+ACN+NH4]+", 0.001),
        ("[M+H+H2O]+", 0.002),
        ("[M+Na-H2O]+", 0.0005),
        ("[2M+K]+", 0.001),
        ("[2M+2Na-H]+", 0.001),
        ("[3M+H]+", 0.002),
        ("[3M+Na]+", 0.001),
        ("[M+2Na]2+", 0.002),
        ("[M+H+K]2+", 0.002),
        ("[M+H+NH4]2+", 0.001),
        ("[M+2NH4]2+", 0.001),
        ("[M+3H]3+", 0.001),
    ];

    private static readonly (string Name, double Frequency)[] RareNegative =
    [
        ("[M+Br]-", 0.002),
        ("[M+NO3]-", 0.002),
        ("[M+TFA-H]-", 0.002),
        ("[M+NaCl-H]-", 0.002),
        ("[M-H+H2O]-", 0.003),
        ("[2M+FA-H]-", 0.002),
        ("[2M+Cl]-", 0.001),
        ("[M-3H]3-", 0.001),
    ];
}
