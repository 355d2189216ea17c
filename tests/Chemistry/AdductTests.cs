using Ionweave.Chemistry;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Chemistry;

public class AdductTests
{
    private static readonly Formula Glucose = Formula.Parse("C6H12O6");

    [Theory]
    [InlineData("[M+H]+", "[M+H]+", 181.070665)]
    [InlineData("M+H", "[M+H]+", 181.070665)]
    [InlineData("[M + H]1+", "[M+H]+", 181.070665)]
    [InlineData("(M−H)−", "[M-H]-", 179.056112)]
    [InlineData("M-H-", "[M-H]-", 179.056112)]
    [InlineData("M+Cl", "[M+Cl]-", 215.032789)]
    [InlineData("M+FA-H", "[M+FA-H]-", 225.061591)]
    [InlineData("[M+HCOO]-", "[M+HCOO]-", 225.061591)]
    [InlineData("[2M+Na]+", "[2M+Na]+", 383.115997)]
    [InlineData("[M+2H]++", "[M+2H]2+", 91.038971)]
    [InlineData("[M-2H]-2", "[M-2H]2-", 89.024418)]
    [InlineData("[M+H-2H2O]+", "[M+H-2H2O]+", 145.049535)]
    [InlineData("[M]+", "[M]+", 180.062840)]
    public void Spelling_GivesNameAndMzWithElectrons(string written, string name, double mz)
    {
        var adduct = Adduct.Parse(written);
        Assert.Equal(name, adduct.Name);
        Assert.Equal(mz, adduct.ToMz(Glucose.MonoisotopicMass), 1.5e-6);
        Assert.Equal(Glucose.MonoisotopicMass, adduct.ToNeutralMass(mz), 3e-6);
        Assert.True(Adduct.Parse(adduct.Name).IsSameIon(adduct));
    }

    [Theory]
    [InlineData("H+")]
    [InlineData("[M+H")]
    [InlineData("M+H2O")]
    [InlineData("[M+Qq]+")]
    [InlineData("[M+H]+-")]
    public void Nonsense_IsRefused(string written) => Assert.Throws<FormatException>(() => Adduct.Parse(written));

    [Fact]
    public void Loss_NeedsTheAtoms()
    {
        Assert.False(Adduct.Parse("[M+H-NH3]+").CanForm(Glucose));
        Assert.True(Adduct.Parse("[M+H-H2O]+").CanForm(Glucose));
    }

    [Theory]
    [InlineData("C12H4Br6O", "[M-H]-")]
    [InlineData("C6H3Cl3O", "[M+Cl]-")]
    [InlineData("C55H102O6", "[2M+H]+")]
    [InlineData("C6H12O6", "[M+K]+")]
    public void MainMz_IsThatOfTheMostAbundantIsotopologue(string formula, string ion)
    {
        var adduct = Adduct.Parse(ion);
        var pattern = new List<Isotopologue>();
        IsotopePattern.Fill(adduct.IonFormula(Formula.Parse(formula)), 0.1, pattern);
        Assert.Equal(adduct.MzOfIonMass(pattern.MaxBy(peak => peak.RelativeAbundance).Mass), adduct.MainMz(Formula.Parse(formula)), 1e-9);
    }

    [DataFact]
    public void PublishedAdducts_HaveTheirPublishedShifts()
    {
        var rows = SharedData
            .Rows(SharedData.At("cliques/adducts-negative.tsv"))
            .Concat(SharedData.Rows(SharedData.At("cliques/adducts-positive.tsv")))
            .ToList();
        Assert.Equal(50, rows.Count);

        // That table counts the electron differently for a few ions.
        Assert.All(rows, row => Assert.Equal(row.Number("massdiff"), Adduct.Parse(row["adduct"]).MassShift, 2e-3));
    }
}
