using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class MzTabTests : IDisposable
{
    private readonly Workspace space = new();

    [Fact]
    public async Task Export_KeepsTheStandardsRules_AgreesWithTheTables_AndReadsBack()
    {
        var outcome = await space.AnnotateExampleAsync();
        var (_, molecules, features, evidence) = Check(outcome);
        var given = Read(Workspace.Example);
        var back = Read(Path.Combine(outcome.Folder, MzTabWriter.FileName));
        Assert.Equal(given.Table.Ids, back.Table.Ids);
        Assert.Equal(given.Table.Mz, back.Table.Mz);
        Assert.Equal(given.Table.RtSeconds, back.Table.RtSeconds, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(given.Table.Intensities, back.Table.Intensities);

        var moleculeOf = molecules.SelectMany(row => row["SMF_ID_REFS"].Split('|').Select(id => (id, row))).ToDictionary();
        foreach (var (row, feature) in outcome.Rows("features.tsv").Zip(features).Where(pair => pair.First["status"] == "annotated"))
        {
            var best = evidence[int.Parse(feature["SME_ID_REFS"].Split('|')[0], null) - 1];
            Assert.Equal(
                (row["formula"], row["adduct"], row["probability"]),
                (best["chemical_formula"], best["adduct_ion"], best["id_confidence_measure[1]"])
            );
            Assert.Equal(row["formula"], moleculeOf[feature["SMF_ID"]]["chemical_formula"].Split('|')[0]);
            Assert.Equal(row["isotopologue"] == "M", feature["isotopomer"] == "null");
        }

        Assert.True(evidence.Count > 100);
    }

    [Theory]
    [InlineData("mz,rt (s),a\n181.0707,3.5,1e12\n900.5,4,1e-7\n")]
    [InlineData("mz\n181.0707\n")]
    [InlineData("mz,rt\n900.5,300\n")]
    public async Task OddStudy_StillGivesASoundFile(string table)
    {
        var database = space.Write("a, [b].tsv", "id\tname\tformula\nx|1\t=cmd()|y\tC6H12O6\nz\t\"\"\"q\"\tC6H12O6\n");
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--db",
            database
        );
        Check(outcome);
        var given = Read(space.At("t.csv"));
        var back = Read(Path.Combine(outcome.Folder, MzTabWriter.FileName));
        Assert.Equal(given.Table.RtSeconds, back.Table.RtSeconds);
        Assert.Equal(given.Table.Intensities.Sum(), back.Table.Intensities.Sum());
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("metassign")]
    [InlineData("network")]
    [InlineData("mass")]
    public async Task EveryModel_KeepsTheRules_InNegativeModeToo(string model)
    {
        var table = space.Write("my run.csv", "mz,rt_seconds,a,b\n179.05611,300,5e5,9e5\n180.05947,300,3.3e4,6e4\n215.03279,300,2e5,1e5\n");
        var isomers = space.Write("db.csv", "id,formula\nglucose,C6H12O6\nfructose,C6H12O6\n");
        var file = Check(await space.RunAsync("annotate", table, "--polarity", "negative", "--model", model, "--db", isomers));
        Assert.Equal("file:///my%20run.csv", file.Metadata["ms_run[2]-location"]);
        Assert.Contains("negative scan", file.Metadata["ms_run[1]-scan_polarity[1]"]);
        Assert.Equal(("300", "1"), (file.Features[0]["retention_time_in_seconds"], file.Features[0]["charge"]));
        Assert.Equal(("ms_run[2]:feature=1", "db:null"), (file.Evidence[0]["spectra_ref"], file.Evidence[0]["database_identifier"]));
    }

    [Fact]
    public async Task EnumeratedFormulas_AreNotSaidToComeFromADatabase()
    {
        var table = space.Write("t.csv", "mz\n181.07066\n305.15002\n");
        var file = Check(await space.RunAsync("annotate", table, "--polarity", "positive", "--model", "mass", "--enumerate", "default"));
        Assert.StartsWith("[,, de novo, enumerated within C", file.Metadata["database[1]"]);
        Assert.DoesNotContain(file.Metadata.Values, value => value.Contains("built-in"));
        Assert.Contains(file.Evidence, row => row["database_identifier"] == $"dn:{row["chemical_formula"]}");
    }

    [Fact]
    public async Task NothingAnnotated_IsSaidToBeUnfitForARepository() =>
        Assert.Contains(
            "lacks the evidence",
            (await space.RunAsync("annotate", space.Write("t.csv", "mz\n30.5\n"), "--polarity", "positive", "--model", "mass")).Messages
        );

    [Theory]
    [InlineData("on", true)]
    [InlineData("off", false)]
    public async Task Flag_DecidesWhetherItIsWritten(string choice, bool isWritten)
    {
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", "mz\n181.0707\n"),
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--mztab",
            choice
        );
        Assert.Equal(isWritten, File.Exists(Path.Combine(outcome.Folder, MzTabWriter.FileName)));
    }

    [Fact]
    public void AdductWithBrackets_IsSpeltInElements() => Assert.Equal("[M+C2+H7+O+S]+", MzTabIons.NameOf(Adduct.Parse("[M+(CH3)2SO+H]+")));

    public void Dispose() => space.Dispose();

    private static FeatureFile Read(string path) => FeatureReader.Read(InputFile.Open(path));

    private static MzTabFile Check(Outcome outcome) =>
        MzTabFile.Check(File.ReadAllText(Path.Combine(outcome.Folder, MzTabWriter.FileName)));
}
