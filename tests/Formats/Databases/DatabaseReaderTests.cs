using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;

namespace Ionweave.Tests.Formats.Databases;

public class DatabaseReaderTests
{
    [Fact]
    public void UnusableRows_AreSetAsideWithLineAndReason()
    {
        var database = DatabaseReader.Read(
            Of("id\tname\tformula\nA\t5\"-thing\tC6H12O6\nB\tlipid\tC4H6O4R2\nC\tblank\tNone\nD\t3\"-salt\tC7H5O3.Na\n")
        );
        Assert.Equal(
            [("5\"-thing", "C6H12O6"), ("3\"-salt", "C7H6O3")],
            database.Compounds.Select(compound => (compound.Name, compound.Formula.ToString()))
        );
        Assert.Equal(
            [(3, "it has an unspecified group (R)"), (4, "it has no formula")],
            database.Skipped.Select(row => (row.Line, row.Reason))
        );
    }

    [Theory]
    [InlineData("id,name\n1,x\n", "no formula column")]
    [InlineData("id,formula\n", "no compounds")]
    [InlineData("id,formula\n1,glucose\n", "line 2: no row can be used")]
    [InlineData("id,formula\n1,CH4\n1,C2H6\n", "line 3: the id \"1\" is already used on line 2")]
    public void BadDatabase_IsRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => DatabaseReader.Read(Of(text))).Message);

    [Fact]
    public void AdductList_TakesFrequenciesAndDropsRepeatsAloud()
    {
        var file = Of("adduct,frequency\n[M-H]-,0.9\nM+FA-H,0.1\n[M+HCOO]-,0.2\n");
        Assert.Equal(
            [("[M-H]-", 0.9), ("[M+FA-H]-", 0.1)],
            AdductReader.Read(file, Polarity.Negative).Select(ion => (ion.Adduct.Name, ion.Frequency))
        );
        Assert.Contains("line 4", Assert.Single(file.Warnings));
    }

    [Fact]
    public void AdductList_WithAnUnnamedColumn_IsRefused() =>
        Assert.Contains(
            "name the columns",
            Assert.Throws<InputException>(() => AdductReader.Read(Of("[M+H]+,1.007276\n"), Polarity.Positive)).Message
        );

    private static InputFile Of(string text) => new("db.csv", Encoding.UTF8.GetBytes(text));
}
