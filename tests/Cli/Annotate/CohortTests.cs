using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class CohortTests : IDisposable
{
    private const string Small = "mz,rt,intensity\n118.0863,300,9000\n147.0764,420,5000\n166.0863,610,7000\n";

    private static readonly string[] OwnTables = ["aligned.tsv", "feature_map.tsv", "quantities.tsv"];

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task RunsThatShareOneTableOfIntensities_AreRefused_NotDropped()
    {
        const string Places = "id,mz,rt\nA,118.0863,300\nB,147.0764,420\n";
        string[] runs = [space.Write("a.csv", Places), space.Write("b.csv", Places)];
        var matrix = space.Write("m.csv", "id,s1,s2\nA,9000,8000\nB,5000,4000\n");
        var outcome = await space.TryAsync(["annotate", .. runs, "--intensities", matrix, "--polarity", "positive"]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains("both take their intensities from", outcome.Messages);
    }

    [Fact]
    public async Task ListInAnyOrder_Folder_AndSheet_GiveTheSameTables()
    {
        var runs = await SimulateAsync();
        var sheet = space.Write("sheet.csv", "File\n" + string.Join('\n', runs.Reverse().Select(run => $"runs\\{Path.GetFileName(run)}")));

        var first = await AnnotateAsync(runs);

        Assert.True(first.Rows("quantities.tsv").Count > 5);
        foreach (
            var features in (string[][])
                [
                    [runs[2], runs[0], runs[3], runs[1]],
                    [space.At("runs")],
                    [sheet],
                ]
        )
        {
            var other = await AnnotateAsync(features);
            Assert.Equal(first.Tables, other.Tables);
            Assert.All(OwnTables, name => Assert.Equal(first.Rows(name), other.Rows(name)));
        }

        Assert.Equal(first.Tables, (await AnnotateAsync([Path.Combine(first.Folder, "aligned.tsv")])).Tables);
    }

    [Fact]
    public async Task Map_LeadsFromEachRunsIntensityToTheQuantity()
    {
        var runs = await SimulateAsync();

        var result = await AnnotateAsync(runs);

        var measured = File.ReadLines(runs[1]).Skip(1).Select(line => line.Split(',')).ToDictionary(cells => cells[0], cells => cells[3]);
        var map = result
            .Rows("feature_map.tsv")
            .Where(row => row["run"] == "run_2")
            .ToDictionary(row => row["feature_id"], row => row["run_feature_id"]);
        Assert.Equal(measured.Keys.Order(), map.Values.Order());
        Assert.All(result.Rows("quantities.tsv"), row =>
            Assert.Equal(map.TryGetValue(row["feature_id"], out var id) ? measured[id] : "NA", row["run_2"])
        );
    }

    [Fact]
    public async Task SheetOfAnAlignedTable_FlagsWhatTheBlanksHold()
    {
        var table = space.Write("table.csv", "mz,rt,b.mzML,s1.mzML,s2.mzML\n118.0863,300,9000,9500,8000\n147.0764,420,100,5000,6000\n");
        var sheet = space.Write("sheet.tsv", "Sample name\tClass\nb\tBlank\ns1\tfed\ns2\tstarved\n");

        var result = await AnnotateAsync([table], "--samples", sheet, "--model", "mass");

        Assert.Equal(["TRUE", "FALSE"], result.Rows("features.tsv").Select(row => row["in_blank"]));
        Assert.Equal("TRUE", result.Rows("compounds.tsv").Single(row => row["formula"] == "C5H11NO2")["in_blank"]);
        Assert.Equal(["blank", "sample", "sample"], result.Rows("samples.tsv").Select(row => row["type"]));
    }

    [Fact]
    public async Task Batches_KeepTheirColumns()
    {
        var a = space.Write("a.csv", "mz,rt,a1,a2\n118.0863,300,9000,8000\n");
        var b = space.Write("b.csv", "mz,rt,b1,b2\n118.0864,301,7000,0\n");

        var row = Assert.Single((await AnnotateAsync([b, a], "--model", "mass")).Rows("aligned.tsv"));

        Assert.Equal(("9000", "8000", "7000", "NA"), (row["a1"], row["a2"], row["b1"], row["b2"]));
    }

    [Theory]
    [InlineData("mz,rt,intensity\n", "no features")]
    [InlineData("", "empty")]
    [InlineData("mz,rt,intensity\n118.0863,300,0\n", "empty")]
    [InlineData("mz,rt,intensity\n118.0863,5,9000\n147.0764,7,5000\n", "one time unit")]
    [InlineData("mz,rt_seconds,intensity\n118.0863,5,9000\n147.0764,7,5000\n", "one time unit")]
    public async Task BadRun_IsNamed(string content, string problem) =>
        await RefusedAsync([space.Write("a.csv", Small), space.Write("odd.csv", content), space.Write("b.csv", Small)], "odd.csv", problem);

    [Theory]
    [InlineData("file,sample\na.csv,x\nb.csv,x\n", "line 3", "already used on line 2")]
    [InlineData("file,sample\na.csv,x\ngone.csv,y\n", "line 3", "gone.csv")]
    [InlineData("file,sample\na.csv,x\nb.csv,y\na.csv,z\n", "line 4", "\"z\"")]
    [InlineData("file,type\na.csv,sample\nb.csv,blnak\n", "line 3", "blnak")]
    [InlineData("sample,type\na,blank\n", "line 2", "--samples")]
    public async Task BadSheet_IsNamedWithItsLine(string content, string line, string problem)
    {
        space.Write("a.csv", Small);
        space.Write("b.csv", Small);
        await RefusedAsync([space.Write("sheet.csv", content)], $"sheet.csv, {line}", problem);
    }

    [Fact]
    public async Task RepeatedSampleName_NamesBothFiles() =>
        await RefusedAsync([space.Write("a.csv", Small), space.Write("a.txt", Small)], "a.csv", "a.txt");

    [DataTheory]
    [InlineData("Std1.csv")]
    [InlineData("Std1_1in1000.csv")]
    public async Task RunOfTheOtherPolarity_IsRefused(string name)
    {
        var odd = space.At("odd.csv");
        File.Copy(SharedData.At($"standards/std1/negative/{name}"), odd);
        await RefusedAsync([SharedData.At("standards/std1/positive/Std1.csv"), odd], "odd.csv looks like", "polarity");
    }

    private async Task<string[]> SimulateAsync()
    {
        var study = await space.RunAsync("simulate", "--features", "300", "--samples", "4", "--polarity", "positive", "--runs");
        Directory.CreateDirectory(space.At("runs"));
        return
        [
            .. Enumerable
                .Range(1, 4)
                .Select(run => space.Write($"runs/run_{run}.csv", File.ReadAllText(Path.Combine(study.Folder, $"run_{run}.csv")))),
        ];
    }

    private Task<Outcome> AnnotateAsync(string[] features, params string[] options) =>
        space.RunAsync(["annotate", .. features, "--polarity", "positive", .. options]);

    private async Task RefusedAsync(string[] features, params string[] words)
    {
        var outcome = await space.TryAsync(["annotate", .. features, "--polarity", "positive"]);
        Assert.Equal(2, outcome.Status);
        Assert.All(words, word => Assert.Contains(word, outcome.Messages));
        Assert.False(Directory.Exists(outcome.Folder));
    }
}
