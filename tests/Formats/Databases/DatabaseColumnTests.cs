using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using static Ionweave.Tests.Formats.Features.TableText;

namespace Ionweave.Tests.Formats.Databases;

public class DatabaseColumnTests
{
    [Theory]
    [InlineData("Compound_CID,cpdName,RT_minute")]
    [InlineData("LabID,Standard name,RT_HILIC")]
    public void IdsNamesAndTimes_AreFoundUnderOtherNames_AndTheRestIsListed(string header)
    {
        var file = File($"{header},formula,vendor,RT window\n6106,leucine,7,C6H13NO2,x,1\n");
        var database = DatabaseReader.Read(file);
        var compound = Assert.Single(database.Compounds);
        Assert.Equal(("6106", "leucine", 420), (compound.Id, compound.Name, compound.RtSeconds));
        Assert.Equal(["vendor", "RT window"], database.UnusedColumns);
        Assert.Contains("\"vendor\"", Assert.Single(file.Notes));
    }

    [Fact]
    public void TimesOfSeveralMethods_AreLeftToTheUser()
    {
        var file = File("formula,RT_HILIC,RT_C18\nC6H13NO2,7,2\n");
        Assert.Null(DatabaseReader.Read(file).TimeUnit);
        Assert.Contains("--db-rt-column", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("mz,adduct", "hesperidin,C28H33O15,609.1825,[M-H]-", "C28H34O15")]
    [InlineData("mz,polarity", "hesperidin,C28H33O15,609.18,-", "C28H34O15")]
    [InlineData("mz", "hesperidin,C28H33O15,609.1825", "C28H34O15")]
    [InlineData("adduct", "hesperidin,C28H33O15,M-H", "C28H34O15")]
    [InlineData("mz,adduct", "hesperidin,C29H35O17,655.188,[M+FA-H]-", "C28H34O15")]
    [InlineData("mz,adduct", "glucose,C6H12O6Na+,203.0526,[M+Na]+", "C6H12O6")]
    [InlineData("mz,adduct", "glucose,C12H25O12,361.1341,[2M+H]+", "C6H12O6")]
    [InlineData("mz,adduct", "glucose,C6H12O6,179.0561,[M-H]-", "C6H12O6")]
    [InlineData("mz", "glucose,C6H12O6,203.05", "C6H12O6")]
    [InlineData("mz,adduct", "choline,C5H14NO,104.107,[M]+", "C5H13NO")]
    [InlineData("mz,adduct", "glutamate,C5H8NO4,148.0604,[M+H]+", "C5H9NO4")]
    public void OwnMzAndAdduct_RestoreTheMolecule(string columns, string row, string molecule)
    {
        var file = File($"name,formula,{columns}\n{row}\n");
        Assert.Equal(molecule, DatabaseReader.Read(file).Compounds[0].Formula.ToString());
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void OneCationAmongMolecules_IsNotTakenForItsAdduct() =>
        Assert.Equal(
            ["C7H15NO3", "C6H12O6", "C3H6O3"],
            DatabaseReader
                .Read(File("name,formula,adduct\ncarnitine,C7H16NO3,M-H\nglucose,C6H12O6,M-H\nlactic acid,C3H6O3,M-H\n"))
                .Compounds.Select(compound => compound.Formula.ToString())
        );

    [Fact]
    public void RowWithoutMz_FollowsTheIonsBesideIt() =>
        Assert.Equal(
            "C28H34O15",
            DatabaseReader.Read(File("formula,mz,adduct\nC28H33O15,,M-H\nC6H11O6,179.056,M-H\n")).Compounds[0].Formula.ToString()
        );

    [Fact]
    public void MzThatFitsNoReading_GetsAWarning()
    {
        var file = File("name,formula,mz\nglucose,C6H12O6,181.0707\nsucrose,C12H22O12,343.1235\n");
        Assert.Equal(2, DatabaseReader.Read(file).Compounds.Count);
        Assert.Contains("in 1 row: line 3 (\"sucrose\")", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("M-H;1-\nM-2H;2-\nM+Hac-H;1-\n")]
    [InlineData("M-H,1-\nM-2H,2-\nM+Hac-H,1-\n")]
    public void AdductsOfOpenMs_AreRead(string text) =>
        Assert.Equal(["[M-H]-", "[M-2H]2-", "[M+Hac-H]-"], AdductReader.Read(File(text), Polarity.Negative).Select(ion => ion.Adduct.Name));

    [Fact]
    public void FormulaWithTooRichAPattern_IsSkipped()
    {
        var database = DatabaseReader.Read(File("formula\nC60H78OSn2\nC12Br10O\nC257H383N65O77S6\nC8Sn12Te8\n"));
        Assert.Equal((5, PatternLimit.Reason), (Assert.Single(database.Skipped).Line, database.Skipped[0].Reason));
    }

    [Theory]
    [InlineData("Sn5")]
    [InlineData("Cl12")]
    [InlineData("C300")]
    public void ShareOfTheCommonestComposition_IsThatOfTheListedPattern(string written)
    {
        var formula = Formula.Parse(written);
        List<Isotopologue> pattern = [];
        IsotopePattern.Fill(formula, IsotopePattern.Floor, pattern);
        var (element, count) = formula.Atoms[0];
        Assert.Equal(
            -Math.Log(pattern.Sum(entry => entry.RelativeAbundance)),
            PatternLimit.LogShareOfCommonest(element.Isotopes, count),
            1e-3
        );
    }
}
