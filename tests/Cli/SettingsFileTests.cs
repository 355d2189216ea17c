using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli;

public sealed class SettingsFileTests : IDisposable
{
    private const string Peaks = "mz,rt_seconds,intensity\n181.0707,60,1000000\n182.0741,60,65000\n203.0526,60,300000\n";

    private readonly Workspace workspace = new();

    [Fact]
    public async Task File_FillsWhatTheCommandLineLeavesUnsaid()
    {
        workspace.Write("peaks.csv", Peaks);
        workspace.Write("db.tsv", "name\tformula\nglucose\tC6H12O6\n");
        var settings = workspace.Write(
            "lab.json",
            """
            { // Paths count from this file.
              "features": "peaks.csv", "Polarity": "positive", "db": ["db.tsv"], "ppm": 5, "--seed": 7,
              "flat_prior": true, "unsharded": true, "resolution": null,
            }
            """
        );

        var outcome = await workspace.RunAsync("annotate", "--settings", settings, "--ppm", "3", "--unsharded", "false");

        var used = outcome.Run["settings"];
        Assert.Equal((3, 7, true, false), ((int)used["ppm"], (int)used["seed"], (bool)used["flat_prior"], (bool)used["unsharded"]));
        Assert.Equal("glucose", Assert.Single(outcome.Rows("compounds.tsv"))["name"]);
    }

    [Theory]
    [InlineData("{ \"pmm\": 5 }", "\"pmm\" is not a setting of annotate")]
    [InlineData("{ \"ppm\": \"wide\" }", "--ppm must be a number")]
    [InlineData("{ \"ppm\": 5, \"ppm\": 6 }", "sets --ppm twice")]
    [InlineData("{ \"flat_prior\": 2 }", "must be true or false")]
    [InlineData("{ \"db\": { } }", "must be a text")]
    [InlineData("{ \"db\": \"\\ud800\" }", "is not JSON")]
    [InlineData("{ \"settings\": \"lab.json\" }", "is not a setting")]
    [InlineData("{\n\"db\": \"C:\\data\" }", "line 2")]
    [InlineData("[]", "holds no settings")]
    [InlineData("{ \"format_version\": 99 }", "a later release")]
    [InlineData("{ \"format_version\": 1, \"command\": \"cliques\" }", "a run of \"cliques\"")]
    [InlineData("{ \"format_version\": 1, \"command\": 4 }", "\"command\" is missing or damaged")]
    public async Task BadFile_IsRefusedByName(string content, string message)
    {
        var outcome = await workspace.TryAsync(
            "annotate",
            Workspace.Example,
            "--polarity",
            "positive",
            "--settings",
            workspace.Write("lab.json", content)
        );
        Assert.Equal(2, outcome.Status);
        Assert.Contains("lab.json", outcome.Messages);
        Assert.Contains(message, outcome.Messages);
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("mass")]
    [InlineData("metassign")]
    [InlineData("network")]
    public async Task Run_IsRepeatedFromItsRecord(string model)
    {
        var adducts = workspace.Write("adducts.txt", "[M+H]+\n[M+Na]+\n");
        var first = await AnnotateAsync("--model", model, "--adducts", adducts, "--ppm", "4.5", "--seed", "9", "--flat-prior");

        var again = await workspace.RunAsync("annotate", "--settings", Path.Combine(first.Folder, "run.json"));

        Assert.Equal(first.Tables, again.Tables);
        Assert.Equal(first.Run["settings"].ToJsonString(), again.Run["settings"].ToJsonString());
        Assert.Equal(first.Run["inputs"].ToJsonString(), again.Run["inputs"].ToJsonString());
    }

    [Theory]
    [InlineData("annotate")]
    [InlineData("cliques")]
    public async Task Repeat_ChecksAFileThatASettingNames(string command)
    {
        var features = workspace.Write("features.csv", "id,mz,rt_seconds\na,181.0707,60\nb,182.0741,60\n");
        var matrix = workspace.Write("matrix.csv", "id,liver\na,1000000\nb,65000\n");
        string[] edges = command == "cliques" ? ["--edges", workspace.Write("edges.tsv", "id1\tid2\tcosine\na\tb\t0.9\n")] : [];
        var first = await workspace.RunAsync([command, features, "--intensities", matrix, "--polarity", "positive", .. edges]);
        string[] repeat = [command, "--settings", Path.Combine(first.Folder, "run.json")];

        Assert.Equal(first.Run["inputs"].ToJsonString(), (await workspace.RunAsync(repeat)).Run["inputs"].ToJsonString());
        File.AppendAllText(matrix, "\n");
        Assert.Contains("matrix.csv has changed", (await workspace.TryAsync(repeat)).Messages);
    }

    [Fact]
    public async Task Repeat_RefusesAChangedInput_UnlessItIsNamed()
    {
        var record = Path.Combine((await AnnotateAsync()).Folder, "run.json");
        var changed = workspace.Write("peaks.csv", Peaks.Replace("65000", "66000"));

        var refused = await workspace.TryAsync("annotate", "--settings", record);
        Assert.Equal(2, refused.Status);
        Assert.Contains("peaks.csv has changed", refused.Messages);
        Assert.Contains("not an exact repeat", (await workspace.RunAsync("annotate", changed, "--settings", record)).Messages);

        File.Delete(changed);
        Assert.Contains("which is not there", (await workspace.TryAsync("annotate", "--settings", record)).Messages);
    }

    [Fact]
    public async Task Repeat_FindsARelativePath_FromAboveTheRun()
    {
        var first = await AnnotateAsync();
        var run = first.Run;
        run["inputs"][0]["path"] = "peaks.csv";
        File.WriteAllText(Path.Combine(first.Folder, "run.json"), run.ToJsonString());

        Assert.Equal(first.Tables, (await workspace.RunAsync("annotate", "--settings", Path.Combine(first.Folder, "run.json"))).Tables);
    }

    public void Dispose() => workspace.Dispose();

    private Task<Outcome> AnnotateAsync(params string[] options) =>
        workspace.RunAsync(["annotate", workspace.Write("peaks.csv", Peaks), "--polarity", "positive", .. options]);
}
