using System.Text.Json.Nodes;
using System.Xml.Linq;
using Ionweave.Tests.Inference.Models.Network;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class NetworkCommandTests : IDisposable
{
    private const string Database = """
        id,name,formula
        A,Glucuronate <&>,C6H10O7
        A2,Galacturonate,C6H10O7
        B,Caffeine,C8H10N4O2
        C,Gluconate,C6H12O7
        D,Galacturonate phosphate,C6H11O10P
        """;

    private static readonly double Halfway = (Sample.Mz("C6H10O7") + Sample.Mz("C8H10N4O2")) / 2;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task DirectInfusion_GivesConnectionsGraphsAndAFollowUpList()
    {
        var result = await CartoonAsync(Database, withTimes: false);

        Assert.Equal(("C6H10O7", 0.75), Best(result));
        var connections = result.Rows("connections.tsv");
        Assert.Equal(["hydrogenation", "phosphorylation"], connections.Select(row => row["reaction"]));
        Assert.All(connections, row => Assert.Equal(0.75, row.Number("probability"), 0.001));
        Assert.Equal(
            [("changed", "m2"), ("changed", "m1"), ("ambiguous", "m1")],
            result.Rows("followup.tsv").Select(row => (row["criterion"], row["feature_id"]))
        );
        Assert.Contains("too few samples for correlations", result.Messages);

        var graphMl = XDocument
            .Load(Path.Combine(result.Folder, "network.graphml"))
            .Descendants()
            .ToLookup(element => element.Name.LocalName);
        var elements = Cytoscape(result);
        Assert.Equal((3, 2), (graphMl["node"].Count(), graphMl["edge"].Count()));
        Assert.Equal((3, 2), (elements["nodes"].AsArray().Count, elements["edges"].AsArray().Count));
        Assert.Contains(graphMl["data"], data => data.Value == "Glucuronate <&>");
    }

    [Fact]
    public async Task Reactions_ReplaceTheTransformations_NameTheIsomer_AndShowUnmatchedIds()
    {
        var result = await CartoonAsync(Database, withTimes: false, "--reactions", workspace.Write("pairs.csv", "A2,C\nA2,Z9\n"));

        Assert.Equal(("C6H10O7", 0.67), Best(result));
        Assert.Equal("Galacturonate", (string)Cytoscape(result)["nodes"][0]["data"]["name"]);
        Assert.Contains("1 of 3 ids match no compound of the database (\"Z9\")", result.Messages);
        Assert.Equal("Z9", (string)result.Run["connections"]["unmatched_ids"][0]);
    }

    [Theory]
    [InlineData("prior", "1", "9", "C8H10N4O2")]
    [InlineData("prior", "1", "9", "C6H10O7", "--flat-prior")]
    [InlineData("rt_seconds", "400", "101", "C8H10N4O2")]
    [InlineData("rt_seconds", "400", "101", "C6H10O7", "--rt-error", "0")]
    public async Task PriorsAndLibraryTimes_CanOutweighConnections(
        string column,
        string acid,
        string caffeine,
        string winner,
        params string[] options
    )
    {
        var database = $"id,formula,{column}\nA,C6H10O7,{acid}\nB,C8H10N4O2,{caffeine}\nC,C6H12O7,\nD,C6H11O10P,\n";

        Assert.Equal(winner, Best(await CartoonAsync(database, withTimes: true, options)).Formula);
    }

    [Theory]
    [InlineData(12, "C8H10N4O2", "cross-validated error")]
    [InlineData(4, "C6H10O7", "Too few standards")]
    public async Task PredictedTimes_NeedEnoughStandards(int count, string winner, string message)
    {
        var rows = Enumerable.Range(0, count).Select(i => $"C{i + 2}H4,{i * 0.1},{(50 * (1 + Math.Pow(10, i * 0.1))) + (i % 3)}\n");
        var standards = workspace.Write("standards.csv", "formula,logP,rt_seconds\n" + string.Concat(rows));
        const string Described = "formula,logP\nC6H10O7,1\nC8H10N4O2,0\nC6H12O7,\nC6H11O10P,\n";

        var result = await CartoonAsync(Described, withTimes: true, "--rt-descriptors", "logP", "--rt-standards", standards);

        Assert.Equal(winner, Best(result).Formula);
        Assert.Contains(message, result.Messages);
    }

    [Fact]
    public async Task Enumeration_FindsFormulasThatNoDatabaseHolds()
    {
        string[] series = ["C14H21NO7", "C14H23NO7", "C15H23NO7", "C14H21NO8", "C14H22NO10P"];
        var result = await InfuseAsync(series.Select(formula => Sample.Mz(formula) * (1 + 3e-7)), "--ppm", "3", "--enumerate", "default");

        Assert.Equal(series, result.Rows("features.tsv").Select(row => row["formula"]));
    }

    [Fact]
    public async Task Shards_AgreeWithOne_OnAnyNumberOfThreads()
    {
        string[] job = ["--model", "network", "--enumerate", "C20H40N4O10P1S1", "--ppm", "12", "--graph-nodes", "0", "--follow-up", "0"];
        var sharded = await workspace.AnnotateExampleAsync([.. job, "--threads", "1"]);
        var whole = await workspace.AnnotateExampleAsync([.. job, "--unsharded"]);

        Assert.True(sharded.Run["shards"].AsArray().Count > 1);
        Assert.Equal(sharded.Tables, (await workspace.AnnotateExampleAsync([.. job, "--threads", "3"])).Tables);
        var first = Calls(sharded);
        var second = Calls(whole);
        var gaps = first
            .Where(call => call.Value > 0.05)
            .Select(call => Math.Abs(call.Value - second.GetValueOrDefault(call.Key)))
            .ToArray();
        Assert.True(gaps.Average() < 0.01 && gaps.Count(gap => gap > 0.08) < 0.01 * gaps.Length);

        static Dictionary<string, double> Calls(Outcome result) =>
            result
                .Rows("annotations.tsv")
                .ToDictionary(row => row["feature_id"] + row["formula"] + row["isotopologue"], row => row.Number("probability"));
    }

    [Fact]
    public async Task Overlay_MarksTheIntersectionAndBothDifferences()
    {
        var random = new Random(1);
        var shared = Profile();
        var other = Profile();
        (string Formula, double[] Profile)[] features =
        [
            ("C6H10O7", shared),
            ("C6H12O7", shared),
            ("C6H11O10P", other),
            ("C8H10N4O2", other),
        ];
        var rows = features.Select(f =>
            $"{Sample.Mz(f.Formula)},100,{string.Join(',', f.Profile.Select(x => x * (1 + (0.1 * random.NextDouble()))))}\n"
        );
        var table = workspace.Write("table.csv", $"mz,rt,{string.Join(',', shared.Select((_, s) => $"sample{s}"))}\n{string.Concat(rows)}");

        var result = await workspace.RunAsync(
            "annotate",
            table,
            "--polarity",
            "negative",
            "--model",
            "mass",
            "--db",
            workspace.Write("db.csv", Database)
        );

        var edges = Cytoscape(result)["edges"]
            .AsArray()
            .Select(edge => ((string)edge["data"]["overlay"], (string)edge["data"]["reaction"]));
        Assert.Equal([("both", "hydrogenation"), ("correlation only", null), ("reaction only", "phosphorylation")], edges.Order());

        double[] Profile() => [.. Enumerable.Range(0, 40).Select(_ => 1000 * Math.Exp(3 * random.NextDouble()))];
    }

    [Fact]
    public async Task MostInformative_IsTheFeatureThatTwoOthersHangOn()
    {
        // Each mass has two readings, and the first is a neighbour of the other two in either.
        string[][] rivals =
        [
            ["C6H10O7", "C8H10N4O2"],
            ["C6H11O10P", "C8H11N4O5P"],
            ["C8H12O8", "C10H12N4O3"],
        ];
        var database = workspace.Write("db.csv", "formula\n" + string.Join('\n', rivals.SelectMany(pair => pair)));

        var masses = rivals.Reverse().Select(pair => pair.Average(Sample.Mz));
        var result = await InfuseAsync(masses, "--ppm", "200", "--db", database, "--delta", "0.3");

        var ranked = result.Rows("followup.tsv").FindAll(row => row["criterion"] == "informative");
        Assert.Equal((3, "3"), (ranked.Count, ranked[0]["feature_id"]));
    }

    [Fact]
    public async Task JointModel_GetsAGraphAndAllThreeCriteria()
    {
        var result = await workspace.AnnotateExampleAsync("--graph-nodes", "40", "--follow-up", "3");

        Assert.Equal(40, Cytoscape(result)["nodes"].AsArray().Count);
        Assert.Equal(["changed", "ambiguous", "informative"], result.Rows("followup.tsv").Chunk(3).Select(rows => rows[2]["criterion"]));
    }

    [Fact]
    public async Task ModelFlags_ReachTheSampler_AndTheRecord()
    {
        var result = await CartoonAsync(Database, withTimes: false, "--delta", "2", "--carbon-count", "off");

        Assert.Equal(("C6H10O7", 0.67), Best(result));
        Assert.Equal("off", (string)result.Run["settings"]["carbon_count"]);
    }

    [Fact]
    public async Task NoMatchAtAll_IsAnEmptyResult()
    {
        var result = await CartoonAsync("formula\nC40H80\n", withTimes: true);

        Assert.All(result.Rows("features.tsv"), row => Assert.Equal("unexplained", row["status"]));
        Assert.Empty(result.Rows("connections.tsv"));
    }

    [Theory]
    [InlineData("belongs to --model network", "--delta", "2")]
    [InlineData("Give one of them", "--reactions", "a", "--transformations", "b")]
    [InlineData("needs columns", "--void-time", "30")]
    [InlineData("Write bounds like", "--enumerate", "CHNOPS")]
    [InlineData("more than 1,000,000 formulas", "--enumerate", "C80H160N20O30S5F9", "--ppm", "200")]
    public async Task BadOption_IsRefusedWithTheCure(string message, params string[] options)
    {
        var result = await workspace.TryAsync(["annotate", Workspace.Example, "--polarity", "positive", .. options]);

        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Messages);
    }

    private static JsonNode Cytoscape(Outcome result) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(result.Folder, "network.cyjs")))["elements"];

    private static (string Formula, double Probability) Best(Outcome result) =>
        result.Rows("features.tsv").Select(row => (row["formula"], Math.Round(row.Number("probability"), 2))).First();

    private Task<Outcome> InfuseAsync(IEnumerable<double> mz, params string[] options)
    {
        var table = workspace.Write("masses.csv", "mz\n" + string.Join('\n', mz));
        return workspace.RunAsync(["annotate", table, "--polarity", "negative", "--model", "network", .. options]);
    }

    /// <summary>Figure 1 of Rogers et al. 2009.</summary>
    private Task<Outcome> CartoonAsync(string database, bool withTimes, params string[] options)
    {
        string[] times = withTimes ? [",rt_seconds", ",100", ",300", ",600"] : ["", "", "", ""];
        var table =
            $"id,mz,intensity{times[0]}\nm1,{Halfway},900{times[1]}\n"
            + $"m2,{Sample.Mz("C6H12O7")},800{times[2]}\nm3,{Sample.Mz("C6H11O10P")},700{times[3]}\n";
        string[] files =
        [
            workspace.Write("table.csv", table),
            "--db",
            workspace.Write("db.csv", database),
            "--adducts",
            workspace.Write("ions.txt", "[M-H]-"),
        ];
        return workspace.RunAsync(["annotate", .. files, "--polarity", "negative", "--model", "network", "--ppm", "200", .. options]);
    }
}
