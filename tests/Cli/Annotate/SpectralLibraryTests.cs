using System.IO.Compression;
using System.Text;
using Ionweave.Tests.Formats.Output;
using Ionweave.Tests.Reports;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class SpectralLibraryTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Hostile = "=</script><img src=x onerror=console.log(1)>";
    private const string First = "44.0495 30\n69.0699 60\n86.0964 100\n";
    private const string Second = "43.0542 80\n55.0542 40\n114.0913 100\n";

    private static readonly string Library = Entry("L-Isoleucine", First) + Entry(Hostile, Second);

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task Library_NamesEachIsomer_InEveryFile_AndADamagedEntryIsListed()
    {
        var result = await AnnotateAsync(space.Write("library.msp", Library + Entry("cut", "44.0495 30\n")));
        Assert.True(result.Status == 0, result.Messages);
        var instances = result.Rows("instances.tsv");
        Assert.Equal(
            [("isoleucine", "L-Isoleucine", "1"), ($"'{Hostile}", $"'{Hostile}", "2")],
            instances.Select(row => (row["name"], row["library_name"], row["confidence_level"]))
        );
        Assert.All(instances, row => Assert.Equal((1, 1), (row.Number("library_score"), row.Number("library_margin"))));
        Assert.Equal(["1", "1", "2", "2", "5"], result.Rows("features.tsv").Select(row => row["confidence_level"]));
        Assert.Equal(["1", "0", "1", "0"], result.Rows("library-matches.tsv").Select(row => row["score"]));

        var (_, molecules, _, _) = MzTabFile.Check(File.ReadAllText(Path.Combine(result.Folder, "results.mztab")));
        Assert.Equal(
            [("db:I", "1"), ("db:null", "2")],
            molecules.Select(row => (row["database_identifier"], row["opt_global_confidence_level"]))
        );
        Assert.Contains("skipped 1 of its 3 spectra, the first on line 20 because it declares \"3\" peaks, but has 1", result.Messages);
        Assert.Equal("cut", Assert.Single(result.Rows("skipped.tsv"))["name"]);
    }

    [Fact]
    public async Task MassModel_ReportsTheMatch_ButStaysAtLevel5_AndAnIdleLibraryIsSaidToBe()
    {
        var result = await AnnotateAsync(space.Write("library.msp", Library), "--model", "mass");
        Assert.Equal([("L-Isoleucine", "5")], result.Rows("instances.tsv").Select(row => (row["library_name"], row["confidence_level"])));
        var idle = await AnnotateAsync(space.Write("other.msp", Library.Replace("[M+H]+", "[M-H]-")), "--model", "mass");
        Assert.Contains("has no reference with the formula and the ion of any feature", idle.Messages);
    }

    [Theory]
    [InlineData("name,formula\nleucine,C6H13NO2\n", "holds no spectra that Ionweave can read")]
    [InlineData("Name: x\nFormula: C6H13NO2\nNum Peaks: 1\n44 x\n", "line 4: no spectrum of this library can be used")]
    [InlineData("Name: x\nPrecursorMZ: 132.1\nNum Peaks: 1\n132.1 100\n", "has no spectrum with fragments")]
    public async Task UselessLibrary_IsRefusedBeforeAnyWork(string content, string cause)
    {
        var result = await AnnotateAsync(space.Write("library.msp", content));
        Assert.Equal((2, false), (result.Status, Directory.Exists(result.Folder)));
        Assert.Contains(cause, result.Messages);
    }

    [Fact]
    public async Task CutOffArchive_IsRefusedBeforeAnyWork()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            gzip.Write(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 20_000).Select(n => Entry($"compound {n}", First)))));
        File.WriteAllBytes(space.At("library.msp.gz"), packed.ToArray()[..^100]);
        var result = await AnnotateAsync(space.At("library.msp.gz"));
        Assert.Equal((2, false), (result.Status, Directory.Exists(result.Folder)));
        Assert.Contains("is a damaged or incomplete gzip file", result.Messages);
    }

    [BrowserFact]
    public async Task Report_MirrorsTheSpectrum_AndKeepsALibrarysNamesAsText()
    {
        const string Instances = "#compounds > .table > .details > .table";
        const string Title = "MS/MS of the selected instance";
        var result = await AnnotateAsync(space.Write("library.msp", Library));
        await using var report = await browser.OpenAsync(Path.Combine(result.Folder, "report.html"));
        await report.DrawAllAsync();
        Assert.Contains("features.csv", (await report.TextsAsync("main > header p")).Single());
        Assert.Equal(["isoleucine", Hostile], await report.ColumnAsync(Instances, 2));
        Assert.Equal(["1", "2"], await report.ColumnAsync(Instances, 5));
        Assert.Equal("100 60 30", string.Join(" ", await report.PlottedAsync(Title, "Sub-formula")));
        await report.Page.ClickAsync($"{Instances} > .scroller tbody tr:nth-child(2)");
        Assert.Equal("-100 -80 -40", string.Join(" ", await report.PlottedAsync(Title, "Reference")));
    }

    private static string Entry(string name, string peaks) =>
        $"Name: {name}\nFormula: C6H13NO2\nPrecursor_type: [M+H]+\nNum Peaks: 3\n{peaks}\n";

    private Task<Outcome> AnnotateAsync(string library, params string[] options)
    {
        const string Table =
            "id,mz,rt_seconds,intensity\n1,132.10190,300,9000000\n2,133.10526,300.2,590000\n"
            + "3,132.10192,360,7000000\n4,133.10527,360.1,460000\n5,76.0393,90,20000\n";
        const string Spectra =
            $"BEGIN IONS\nFEATURE_ID=1\nPEPMASS=132.1019\n{First}END IONS\nBEGIN IONS\nFEATURE_ID=3\nPEPMASS=132.1019\n{Second}END IONS\n";
        return space.TryAsync([
            "annotate",
            space.Write("features.csv", Table),
            "--polarity",
            "positive",
            "--db",
            space.Write("db.csv", "id,name,formula,rt_seconds\nN,norleucine,C6H13NO2,\nI,isoleucine,C6H13NO2,301\n"),
            "--spectra",
            space.Write("spectra.mgf", Spectra),
            "--spectral-library",
            library,
            .. options,
        ]);
    }
}
