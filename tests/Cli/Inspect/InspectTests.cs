using System.Text.Json.Nodes;
using Ionweave.Cli;
using Ionweave.Cli.Display;
using Ionweave.Formats.Text;
using Ionweave.Tests.Formats;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Inspect;

public sealed class InspectTests : IDisposable
{
    private readonly Workspace space = new();

    [Fact]
    public async Task Kind_IsToldByContent()
    {
        foreach (var text in SampleFiles.Features)
            Assert.Equal("features", (string)(await InspectAsync(space.Write("x", text)))["kind"]);
        foreach (var text in SampleFiles.Databases.Append("name,formula,mz,rt\nx,CH4,17.04,3\n"))
            Assert.Equal("database 1 0", Fields(await InspectAsync(space.Write("x", text)), "kind", "compounds", "skipped"));
    }

    [Theory]
    [InlineData("BEGIN IONS\nPEPMASS=200.5\nRTINSECONDS=90\n60 1\nEND IONS\n", "MGF")]
    [InlineData("NAME: Unknown\nPRECURSORMZ: 200.5\nRETENTIONTIME: 1.5\nNum Peaks: 1\n60 1\n", "MSP")]
    public async Task MeasuredSpectra_AreDescribed(string text, string format) =>
        Assert.Equal(
            $"spectra {format} 1 200.5 90",
            Fields(await InspectAsync(space.Write("x", text)), "kind", "format", "spectra", "first_precursor_mz", "first_rt_seconds")
        );

    [Fact]
    public async Task Flags_OverrideEveryGuess()
    {
        File.WriteAllBytes(
            space.At("x"),
            Encodings.Named("cp1251").GetBytes("id;key;mz;ion;rt;eluted;проба;b\n1;K;5;1,181;9;20;1,500;7\n")
        );
        var facts = await InspectAsync([
            space.At("x"),
            .. (
                "--id-column key --mz-column ion --rt-column eluted --rt-unit s "
                + "--sample-columns п* --decimal point --delimiter semicolon --encoding cp1251"
            ).Split(' '),
        ]);
        Assert.Equal(
            "K 1181 20 s 1 проба 1500",
            Fields(facts, "first_id", "first_mz", "first_rt_seconds", "rt_unit", "samples", "first_sample", "first_intensity")
        );
    }

    [Fact]
    public async Task Workbook_IsSearchedForItsTable_UnlessASheetIsNamed()
    {
        File.WriteAllBytes(
            space.At("x"),
            SampleFiles.Workbook("About this study", "Title\n\nmz,rt,a\n100.5,300,9", "mz,rt,a\n200.5,300,9")
        );
        var facts = await InspectAsync(space.At("x"));
        Assert.Equal(100.5, (double)facts["first_mz"]);
        Assert.Contains("\"Sheet2\" was read", (string)facts["warnings"][0]);
        Assert.Equal(200.5, (double)(await InspectAsync(space.At("x"), "--sheet", "sheet3"))["first_mz"]);
    }

    [DataFact]
    public async Task RawFile_IsSummedUp()
    {
        var expected = SharedData.Rows(SharedData.At("raw/encodings/expected.tsv"))[0];
        var facts = await InspectAsync(SharedData.At($"raw/encodings/{expected["file"]}"));
        Assert.Equal($"raw {expected["ms1"]} {expected["points"]}", Fields(facts, "kind", "ms1_spectra", "points"));
        Assert.Equal(1, (double)facts["sum_intensity"] / expected.Number("sum_intensity"), 1e-5);
    }

    public void Dispose() => space.Dispose();

    private static string Fields(JsonNode facts, params string[] names) => string.Join(' ', names.Select(name => facts[name]));

    private static async Task<JsonNode> InspectAsync(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter messages = new();
        Assert.True(
            await Application.RunAsync(["inspect", .. args], new Terminal(output, messages, isWatched: false)) == 0,
            messages.ToString()
        );
        return JsonNode.Parse(output.ToString());
    }
}
