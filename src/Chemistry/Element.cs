namespace Ionweave.Chemistry;

/// <summary>One isotope of an element. The abundance is a fraction of 1.</summary>
internal readonly record struct Isotope(int MassNumber, double Mass, double Abundance);

/// <summary>
/// An element at natural abundance, or one pure isotope used as a label (<c>[13C]</c>).
/// There is one instance of each, so references can be compared.
/// </summary>
internal sealed class Element
{
    /// <summary>CODATA 2018, in Da.</summary>
    public const double ElectronMass = 0.000548579909;

    /// <summary>From 12C to 13C, in Da.</summary>
    public const double Carbon13Shift = 1.00335484;

    internal Element(string baseSymbol, Isotope[] isotopes, bool isLabel)
    {
        BaseSymbol = string.Intern(baseSymbol);
        IsLabel = isLabel;
        Symbol = isLabel ? $"[{isotopes[0].MassNumber}{baseSymbol}]" : baseSymbol;
        Isotopes = isotopes;
        MonoisotopicMass = isotopes[0].Mass;
        MinorIsotopeRatio = isotopes.Length > 1 ? isotopes[1].Abundance / isotopes[0].Abundance : 0;
        HasUnusualIsotopes = isotopes.Length > 1 && baseSymbol is not ("C" or "H" or "N" or "O" or "S" or "Cl" or "Br" or "Si" or "K");
    }

    public string Symbol { get; }

    /// <summary>The symbol without any label: <c>C</c> for <c>[13C]</c>.</summary>
    public string BaseSymbol { get; }

    public bool IsLabel { get; }

    /// <summary>Most abundant first.</summary>
    public Isotope[] Isotopes { get; }

    /// <summary>The mass of the most abundant isotope, which is IUPAC's meaning of monoisotopic.</summary>
    public double MonoisotopicMass { get; }

    /// <summary>The second isotope's abundance over the first's.</summary>
    public double MinorIsotopeRatio { get; }

    /// <summary>Whether it has minor isotopes other than those common in organic ions.</summary>
    public bool HasUnusualIsotopes { get; }

    /// <summary>Place in Hill order for a formula with carbon. A label follows its element.</summary>
    public int HillRank { get; internal set; }

    public override string ToString() => Symbol;
}
