using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

/// <summary>What library times, prior weights and neighbours do to the joint model, and how it accounts for them.</summary>
public sealed class EvidenceTests : IDisposable
{
    private const string TwoPeaks =
        "mz,rt,intensity\n132.10190,300,9000000\n133.10526,300.2,590000\n132.10192,360,7000000\n133.10527,360.1,460000\n76.0393,90,20000\n";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task LibraryTimes_NameTheIsomerAtEachTime()
    {
        var result = await AnnotateAsync(
            TwoPeaks,
            "id,name,formula,rt_seconds\nL,leucine,C6H13NO2,362\nI,isoleucine,C6H13NO2,301\nN,norleucine,C6H13NO2,700\n"
        );
        var instances = result.Rows("instances.tsv");
        Assert.Equal([("I", "isoleucine"), ("L", "leucine")], instances.Select(row => (row["compound_ids"], row["name"])));
        Assert.All(instances, row => Assert.True(row.Number("isomer_probability") > 0.8 && row.Number("evidence_time") > 0.1));
        Assert.Equal("isoleucine", result.Rows("features.tsv")[0]["name"]);
        Assert.Equal("L;I;N", result.Rows("compounds.tsv")[0]["compound_ids"]);
    }

    [Fact]
    public async Task IsomersThatTie_AreNamedBeforeOneAtTheWrongTime()
    {
        var result = await AnnotateAsync(TwoPeaks, "name,formula,rt_seconds\nlate,C6H13NO2,900\nleucine,C6H13NO2,\nisoleucine,C6H13NO2,\n");
        var graph = File.ReadAllText(Path.Combine(result.Folder, "network.graphml"));
        Assert.True(graph.Contains(">leucine<") && !graph.Contains(">late<"), graph);
    }

    [Fact]
    public async Task WrongLibraryTime_CountsAgainstAFormulaButDoesNotRuleItOut()
    {
        var wrong = await AnnotateAsync(TwoPeaks, "name,formula,rt_seconds\nleucine,C6H13NO2,900\n");
        var none = await AnnotateAsync(TwoPeaks, "name,formula\nleucine,C6H13NO2\n");
        Assert.InRange(1 - wrong.Beliefs["C6H13NO2"], 3 * (1 - none.Beliefs["C6H13NO2"]), 0.7);
        Assert.All(wrong.Rows("instances.tsv"), row => Assert.True(row.Number("evidence_time") < -0.3));
    }

    [Fact]
    public async Task PriorWeight_DecidesBetweenRivals_UnlessThePriorIsFlat()
    {
        const string Peak = "mz,rt,intensity\n170.01190,600,30000\n90.0550,90,20000\n";
        var first = await Rivals(20, 1);
        var second = await Rivals(1, 20);
        var flat = await Rivals(20, 1, "--flat-prior");
        Assert.True(first["C3H7NO5S"] > 2 * second["C3H7NO5S"] && second["C6H4ClN3O"] > 2 * first["C6H4ClN3O"]);
        Assert.Equal(flat, await Rivals(1, 20, "--flat-prior"));

        async Task<Dictionary<string, double>> Rivals(int a, int b, params string[] options) =>
            (await AnnotateAsync(Peak, $"formula,prior\nC3H7NO5S,{a}\nC6H4ClN3O,{b}\n", options)).Beliefs;
    }

    [Fact]
    public async Task Evidence_AddsUpToTheOddsOfAFormulaWithoutRivals()
    {
        var result = await AnnotateAsync(
            "mz,rt,intensity\n150.05860,600,60000\n172.04051,601,25000\n90.0550,90,20000\n",
            "formula\nC5H11NO2S\n"
        );
        var row = result.Rows("instances.tsv").Single();
        var odds = Math.Pow(10, row.Keys.Where(key => key.StartsWith("evidence_", StringComparison.Ordinal)).Sum(row.Number));
        Assert.Equal(row.Number("probability"), odds / (1 + odds), 0.02);
        Assert.True(row.Number("evidence_mass") > 1 && row.Number("evidence_samples") == 0, string.Join(' ', row));
    }

    [DataFact]
    public async Task OnRealMetabolites_NeighboursAreLearnedToHelp_AndCanBeTurnedOff()
    {
        string[] job =
        [
            "annotate",
            SharedData.At("standards/std1/negative/Std1.csv"),
            "--polarity",
            "negative",
            "--db",
            SharedData.At("standards/std1/db-1000.tsv"),
            "--flat-prior",
        ];
        var on = await space.RunAsync([.. job, "--neighbours", "on"]);
        var off = await space.RunAsync(job);
        Assert.True((double)on.Run["learned"]["neighbour_odds"][2]["odds_factor"] > 2);
        Assert.Contains(on.Rows("instances.tsv"), row => row.Number("evidence_neighbours") > 0.3);
        Assert.All(off.Rows("instances.tsv"), row => Assert.Equal(0, row.Number("evidence_neighbours")));
    }

    [Fact]
    public async Task JobBeyondTheMemory_IsRefusedWithItsEstimate_AndLeavesTheFolderFree()
    {
        string[] job = ["annotate", Workspace.Example, "--polarity", "positive", "--out", space.At("out")];
        var refused = await space.TryAsync([.. job, "--max-memory", "0.05"]);
        Assert.Equal(2, refused.Status);
        Assert.Matches(@"needs about 0\.1\d* GB", refused.Messages);
        await space.RunAsync([.. job, "--model", "mass"]);
    }

    private Task<Outcome> AnnotateAsync(string table, string database, params string[] options) =>
        space.RunAsync([
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "positive",
            "--db",
            space.Write("db.csv", database),
            .. options,
        ]);
}
