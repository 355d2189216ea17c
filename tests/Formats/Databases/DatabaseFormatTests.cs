using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Databases;

public class DatabaseFormatTests
{
    [Fact]
    public void EveryFormat_GivesTheSameCompound_HoweverItWasSaved() =>
        Assert.All(
            SampleFiles
                .Databases.SelectMany(text =>
                    new[]
                    {
                        Encoding.UTF8.GetBytes(text),
                        [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(text.Replace("\n", "\r\n"))],
                        SampleFiles.Zip(("list", text)),
                    }
                )
                .Append(SampleFiles.Workbook("notes", SampleFiles.Databases[0])),
            bytes =>
            {
                var compound = Assert.Single(DatabaseReader.Read(new InputFile("db", bytes)).Compounds);
                Assert.Equal(("Pyruvate", "C3H4O3"), (compound.Name, compound.Formula.ToString()));
            }
        );

    [DataFact]
    public void EveryRealList_HasItsRecordsAndItsFirstName() =>
        Assert.All(SharedData.Rows(SharedData.At("formats/databases/expected.tsv")), expected =>
        {
            var database = Real(expected["file"]);
            Assert.Equal(expected.Number("compounds"), database.Compounds.Count + database.Skipped.Count);
            Assert.Equal(expected["first_name"], database.Compounds[0].Name);
            Assert.All(database.Skipped, row => Assert.Matches("polymer|unspecified group|no proton", row.Reason));
        });

    [DataFact]
    public void CationsAndLabelsOfARealList_LandOnTheMzThatItsAuthorsGive()
    {
        // The list's m/z are those of each compound's [M+H]+, or of the cation. It gives histidine a nitrogen too many,
        // and the m/z of taurocholate with its sodium.
        var measured = DelimitedRows("inhouse_labelled.csv", "mz");
        var database = Real("inhouse_labelled.csv");
        var missed = database.Compounds.Where(
            (compound, row) => Math.Abs(Adduct.Parse("[M+H]+").ToMz(compound.Formula.MonoisotopicMass) - measured[row]) > 0.002
        );
        Assert.Equal(["L-Histidine, 15N", "Sodium taurocholate"], missed.Select(compound => compound.Name));
    }

    [DataFact]
    public void ChargedFormsOfTwoModels_AgreeWithTheNeutralFormulasOfKegg()
    {
        var kegg = DatabaseReader
            .Read(InputFile.Open(SharedData.At("libraries/kegg.tsv.gz")))
            .Compounds.ToLookup(compound => compound.Name, compound => compound.Formula, StringComparer.OrdinalIgnoreCase);
        var named = Real("ecoli_core.sbml.xml")
            .Compounds.Concat(Real("mzmatch_mycoplasma.xml").Compounds)
            .Where(compound => kegg.Contains(compound.Name))
            .ToList();
        Assert.True(named.Count > 100);
        Assert.Empty(
            named
                .Where(compound => !kegg[compound.Name].Contains(compound.Formula))
                .Select(compound => $"{compound.Name} {compound.Formula} {kegg[compound.Name].First()}")
        );
    }

    [Theory]
    [InlineData("formula,rt\nCH4,5\nCH4O,0\n", null, null, 300)]
    [InlineData("formula;RT (s)\nCH4;5,5\nCH4O;\n", null, null, 5.5)]
    [InlineData("formula,rt\nCH4,300\nCH4O,NA\n", null, null, 300)]
    [InlineData("formula,rt,hilic\nCH4,9,5\nCH4O,9,-\n", "HILIC", "Seconds", 5)]
    [InlineData("formula,rtmin,rtmax\nCH4,4,5\nCH4O,4,5\n", null, null, double.NaN)]
    public void LibraryTimes_AreInSeconds_AndZeroIsNone(string text, string column, string unit, double seconds) =>
        Assert.Equal(
            [seconds, double.NaN],
            Read(text, new() { RtColumn = column, RtUnit = unit is null ? null : Enum.Parse<TimeUnit>(unit) })
                .Compounds.Select(compound => compound.RtSeconds)
        );

    [Fact]
    public void TimesOfASpectralLibrary_AreReadOnlyOnRequest()
    {
        Assert.Equal(double.NaN, Read(SampleFiles.Databases[4]).Compounds[0].RtSeconds);
        Assert.Equal(180, Read(SampleFiles.Databases[4], new() { RtColumn = "retention time" }).Compounds[0].RtSeconds);
    }

    [Fact]
    public void PriorsAndDescriptors_AreReadByName()
    {
        var database = Read("formula,prior,LogP\nCH4,2.5,-1.5\nCH4O,,\nCH2O,0,1\n", new() { Descriptors = ["tpsa", "logp"] });
        Assert.Equal([2.5, 1], database.Compounds.Select(compound => compound.Prior));
        Assert.Equal([double.NaN, -1.5], database.Compounds[0].Descriptors);
        Assert.Equal(("its prior is 0", "tpsa"), (Assert.Single(database.Skipped).Reason, Assert.Single(database.AbsentDescriptors)));
        Assert.Contains(
            "line 2: \"-1\" under \"prior\" is not between",
            Assert.Throws<InputException>(() => Read("formula,prior\nCH4,-1\n")).Message
        );
    }

    [Fact]
    public void ChargeOfAMeasuredIon_IsNotTheFormulas()
    {
        Assert.Equal("C4H6O4", Read("formula,charge\nC4H4O4,-2\n").Compounds[0].Formula.ToString());
        Assert.Equal("C4H4O4", Read("formula,mz,charge\nC4H4O4,57,-2\n").Compounds[0].Formula.ToString());
    }

    private static Database Read(string text, DatabaseSettings settings = null) =>
        DatabaseReader.Read(new InputFile("db", Encoding.UTF8.GetBytes(text)), "", settings);

    private static Database Real(string name) => DatabaseReader.Read(InputFile.Open(SharedData.At($"formats/databases/{name}")));

    private static List<double> DelimitedRows(string name, string column)
    {
        using var table = DelimitedTable.Open(InputFile.Open(SharedData.At($"formats/databases/{name}")), _ => null);
        List<double> values = [];
        while (table.MoveNext())
            values.Add(new NumberStyle('.').TryParse(table[table.Header.Find(column)], out var value) ? value : double.NaN);
        return values;
    }
}
