namespace Ionweave.Chemistry.Api;

/// <summary>A neutral molecule, known by its formula. It is immutable, and equal to any other of the same formula.</summary>
public sealed record Molecule
{
    private Molecule(Formula composition) => Composition = composition;

    /// <summary>In Hill order, without counts of 1.</summary>
    public string Formula => Composition.ToString();

    /// <summary>In daltons.</summary>
    public double MonoisotopicMass => Composition.MonoisotopicMass;

    internal Formula Composition { get; }

    /// <summary>
    /// Reads a formula as databases write it. Counter-ions and water of hydration are dropped, and a charge is cancelled
    /// with protons, so that <c>[M+H]+</c> of choline, <c>C5H14NO+</c>, is the cation itself.
    /// </summary>
    /// <exception cref="FormatException">It is no formula, or has R groups or polymer units.</exception>
    public static Molecule Parse(string formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        try
        {
            return new Molecule(NeutralForm.Of(formula));
        }
        catch (FormatException error)
        {
            throw new FormatException($"\"{formula}\" cannot be read as a formula: {error.Message}.", error);
        }
    }

    /// <summary>The monoisotopic m/z of an ion such as <c>[M+H]+</c>, <c>[2M+Na]+</c> or <c>[M-2H]2-</c>.</summary>
    /// <exception cref="FormatException">It is no adduct.</exception>
    /// <exception cref="ArgumentException">The molecule lacks the atoms that the ion loses.</exception>
    public double Mz(string adduct) => Ion(adduct).ToMz(MonoisotopicMass);

    /// <summary>An ion's isotopologues of at least 0.01% of the strongest, by ascending m/z.</summary>
    /// <param name="adduct">As for <see cref="Mz"/>.</param>
    /// <param name="resolvingPower">m/z over peak width, at this ion. Isotopologues within one width merge; by default none do.</param>
    public IReadOnlyList<IsotopePeak> Isotopologues(string adduct, double resolvingPower = double.PositiveInfinity)
    {
        const double MinAbundance = 1e-4;
        if (!(resolvingPower > 0))
            throw new ArgumentOutOfRangeException(nameof(resolvingPower), resolvingPower, "A resolving power is above 0.");
        var ion = Ion(adduct);
        var pattern = new List<Isotopologue>();
        IsotopePattern.Fill(ion.IonFormula(Composition), IsotopePattern.Floor, pattern);
        IsotopePattern.MergeUnresolved(pattern, pattern[0].Mass / resolvingPower);

        // A merged peak can outgrow the one that holds the most abundant composition.
        var strongest = pattern.Max(peak => peak.RelativeAbundance);
        return
        [
            .. pattern
                .Select(peak => new IsotopePeak(ion.MzOfIonMass(peak.Mass), peak.RelativeAbundance / strongest, peak.Label.ToString()))
                .Where(peak => peak.RelativeAbundance >= MinAbundance)
                .OrderBy(peak => peak.Mz),
        ];
    }

    /// <summary>The formula.</summary>
    public override string ToString() => Formula;

    private Adduct Ion(string adduct)
    {
        ArgumentNullException.ThrowIfNull(adduct);
        var ion = Adduct.Parse(adduct);
        return ion.CanForm(Composition) ? ion : throw new ArgumentException($"{Formula} cannot form {ion.Name}.", nameof(adduct));
    }
}

/// <summary>A peak of an isotope pattern.</summary>
/// <param name="Mz">Where isotopologues merge, their centroid.</param>
/// <param name="RelativeAbundance">1 for the strongest peak.</param>
/// <param name="Label"><c>M</c>, <c>13C</c>, <c>13C2</c> or <c>13C+34S</c>. A merged peak has the label of its strongest part.</param>
public sealed record IsotopePeak(double Mz, double RelativeAbundance, string Label);
