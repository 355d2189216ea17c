using Ionweave.Chemistry;

namespace Ionweave.Inference.Studies.Decoys;

/// <summary>
/// How readily a formula is drawn as a decoy: 1 throughout the element ratios that most metabolites have, and less the
/// farther it lies outside them. It is flat there because the very commonest formulas are the least likely to be absent.
/// </summary>
internal static class Realism
{
    public static double Of(Formula formula)
    {
        var carbon = formula.Count("C");
        var phosphorus = formula.Count("P");
        var oxygen = formula.Count("O");
        var twiceUnsaturation = 2;
        var rare = 0;
        foreach (var (element, count) in formula.Atoms)
        {
            twiceUnsaturation += count * ((Plausibility.Valence(element) ?? 2) - 2);
            rare += element.BaseSymbol is "C" or "H" or "N" or "O" or "P" or "S" ? 0 : count;
        }

        return OfAtoms(carbon, formula.Count("N"), oxygen, phosphorus, formula.Count("S"), rare)
            * OfUnsaturation(carbon, twiceUnsaturation / 2);
    }

    /// <param name="rare">Atoms of halogens and of any other element.</param>
    public static double OfAtoms(int carbon, int nitrogen, int oxygen, int phosphorus, int sulfur, int rare) =>
        Beyond(nitrogen, Math.Min(5, 1 + (carbon / 3.0)), 0.5)
        * Beyond(oxygen - (3 * phosphorus), Math.Min(15, 2 + (carbon / 2.0)), 0.7)
        * Beyond(2 * phosphorus, oxygen, 0.3)
        * Math.Pow(0.3, phosphorus)
        * Math.Pow(0.3, sulfur)
        * (rare > 0 ? 0.2 * Math.Pow(0.5, rare) : 1);

    /// <param name="unsaturation">Rings and double bonds.</param>
    public static double OfUnsaturation(int carbon, int unsaturation) => Beyond(unsaturation, Math.Min(16, 2 + (0.6 * carbon)), 0.6);

    private static double Beyond(double count, double usual, double factor) => count > usual ? Math.Pow(factor, count - usual) : 1;
}
