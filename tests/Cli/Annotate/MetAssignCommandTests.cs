using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class MetAssignCommandTests : IDisposable
{
    private const string Cysteate = "C3H7NO5S";
    private const string Chlorobenzotriazole = "C6H4ClN3O";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    /// <summary>Figure 1 of Daly et al. 2014 gives the first m/z and the two candidates.</summary>
    [Fact]
    public async Task Cysteate_BeatsTheCloserMass_OnceItsSulfurPeakIsThere()
    {
        const string Main = "mz,rt,intensity\n167.996769,900,5000000\n";
        var alone = Of(await AnnotateAsync(Main), Cysteate);
        Assert.InRange(alone.Number("prior"), 0.1, 0.35);
        Assert.InRange(alone.Number("filtered"), 0.1, 0.35);

        var result = await AnnotateAsync(Main + "169.99280,900.5,215000\n");
        Assert.Equal(alone["prior"], Of(result, Cysteate)["prior"]);
        Assert.InRange(Of(result, Cysteate).Number("filtered"), 0.5, 1);
        Assert.Equal(
            [(Cysteate, "M"), (Cysteate, "34S")],
            result.Rows("features.tsv").Select(row => (row["formula"], row["isotopologue"]))
        );
        var support = result.Rows("metassign-support.tsv")[0];
        Assert.Equal((Cysteate, 0.0), (support["formula"], support.Number("level_3")));
        Assert.Equal((support.Number("level_1") + support.Number("level_2")) / 5, result.Beliefs[Cysteate], 1e-5);

        static Dictionary<string, string> Of(Outcome outcome, string formula) =>
            outcome.Rows("metassign-peaks.tsv").Single(row => row["feature_id"] == "1" && row["formula"] == formula);
    }

    [Fact]
    public async Task IsotopologueWithoutItsMainPeak_HasAPosterior_ButIsFilteredOut()
    {
        var result = await AnnotateAsync("mz,rt,intensity\n169.99280,900,215000\n");
        var row = result.Rows("metassign-peaks.tsv").Single();
        Assert.Equal(("34S", "1", "0"), (row["isotopologue"], row["posterior"], row["filtered"]));
        Assert.Equal("unexplained", result.Rows("features.tsv").Single()["status"]);
        Assert.Empty(result.Beliefs);
    }

    [Fact]
    public async Task TableThatMatchesNothing_GivesEmptyResults()
    {
        var result = await AnnotateAsync("mz,rt,intensity\n500.5,900,215000\n");
        Assert.Empty(result.Rows("metassign-peaks.tsv"));
        Assert.True((bool)result.Run["converged"]);
    }

    [Fact]
    public async Task Tables_DoNotDependOnThreads_OrOnResuming()
    {
        string[] job = ["--model", "metassign", "--ppm", "3", "--chains", "2", "--sweeps", "16", "--max-sweeps", "64"];
        var first = await space.AnnotateExampleAsync([.. job, "--threads", "1", "--keep-checkpoints"]);
        var tables = first.Tables;
        Assert.Contains(first.Run["shards"].AsArray(), shard => (int)shard["sweeps"] == 64);
        foreach (var path in Directory.GetFiles(first.Folder, "sample-*-c1.task", SearchOption.AllDirectories))
            File.Delete(path);
        var second = await space.AnnotateExampleAsync([.. job, "--threads", "3", "--out", first.Folder]);
        Assert.InRange(second.Count("resumed"), 1, second.Count("tasks") - 1);
        Assert.Equal(tables, second.Tables);
    }

    [Fact]
    public async Task ItsFlag_IsRefusedUnderAnotherModel()
    {
        var result = await space.TryAsync("annotate", Workspace.Example, "--polarity", "positive", "--rt-sd", "3");
        Assert.Equal(2, result.Status);
        Assert.Contains("--rt-sd belongs to --model metassign", result.Messages);
    }

    // With two formulas in place of a thousand, a concentration of 2 gives a new cluster the weight that it has in the paper.
    private Task<Outcome> AnnotateAsync(string table) =>
        space.RunAsync([
            "annotate",
            space.Write("peaks.csv", table),
            "--db",
            space.Write("db.csv", $"name,formula\nL-cysteate,{Cysteate}\n6-chloro-1-hydroxybenzotriazole,{Chlorobenzotriazole}\n"),
            .. "--polarity negative --model metassign --ppm 3 --rt-unit s --alpha 2".Split(' '),
        ]);
}
