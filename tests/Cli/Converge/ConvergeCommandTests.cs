using Ionweave.Chemistry;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Converge;

public sealed class ConvergeCommandTests : IDisposable
{
    private static readonly string[] Repeatable = ["quantities.tsv", "lengths.tsv", "worst.tsv", "draws.csv"];

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task TwoSeparateModes_AreReportedAsFailed()
    {
        var result = await StudyGridAsync(alpha: "0.001");
        Assert.Equal(("failed", false), ((string)result.Run["verdict"], (bool)result.Run["converged"]));
        Assert.Contains("FAILED", result.Messages);
        var worst = result.Rows("quantities.tsv")[0];
        Assert.Equal(("Inf", "Inf", "FALSE"), (worst["r_hat"], worst["sweeps_needed"], worst["chains_agree"]));
    }

    [Fact]
    public async Task TheSameModes_WithAWayBetweenThem_Converge_AndTheLengthIsForeseen()
    {
        var first = await StudyGridAsync(alpha: "100000", "--sweeps", "64", "--target-mcse", "0.009");
        Assert.Equal("imprecise", (string)first.Run["verdict"]);
        Assert.InRange((double)first.Run["sweeps_needed"], 65, 256);
        var second = await StudyGridAsync(alpha: "100000", "--sweeps", "256", "--target-mcse", "0.009");
        Assert.Equal(("converged", true), ((string)second.Run["verdict"], (bool)second.Run["converged"]));
    }

    [RFact]
    public async Task Posterior_ComputesTheSameDiagnostics_FromTheExport()
    {
        var result = await StudyExampleAsync("--chains", "3", "--sweeps", "128", "--export", "30");
        var script = """
            suppressMessages(library(posterior))
            summary <- summarise_draws(as_draws_df(read.csv("draws.csv")), mean, rhat, ess_bulk, ess_tail, mcse_mean)
            write.table(data.frame(variable = summary$variable, lapply(summary[-1], as.numeric)),
                "r.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
            """;
        await RFactAttribute.RunAsync(space.Write("check.R", script), result.Folder);

        var ours = result.Rows("quantities.tsv").ToDictionary(row => row["variable"]);
        var theirs = result.Rows("r.tsv");
        Assert.True(theirs.Count > 30);
        foreach (var expected in theirs)
        {
            var actual = ours[expected["variable"]];
            Assert.Equal(expected.Number("mean"), actual.Number("mean"), 1e-5);
            Assert.Equal(expected.Number("ess_bulk"), actual.Number("ess_bulk"), 0.01);
            Assert.Equal(expected.Number("mcse_mean"), actual.Number("mcse"), 1e-5);
            if (actual["kind"] == "log_weight")
                Assert.Equal(expected.Number("ess_tail"), actual.Number("ess_tail"), 0.01);

            // At exactly one half, every draw is as far from the median, and posterior gives no R-hat.
            if (actual["mean"] != "0.5" && actual["r_hat"] != "Inf")
                Assert.Equal(expected.Number("rhat"), actual.Number("r_hat"), 1e-5);
        }
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("network")]
    public async Task Tables_DoNotDependOnThreads_OrOnResuming(string model)
    {
        string[] job = ["--model", model, "--chains", "3", "--sweeps", "64"];
        var first = await StudyExampleAsync([.. job, "--threads", "1", "--keep-checkpoints"]);
        var tables = Read(first);
        Assert.Equal(["16", "32", "64"], first.Rows("lengths.tsv").Where(row => row["kind"] == "feature").Select(row => row["sweeps"]));
        var stored = Directory.GetFiles(first.Folder, "study.*.task", SearchOption.AllDirectories);
        foreach (var path in stored.Where(path => path.Contains("diagnose") || path.EndsWith("-c1.task", StringComparison.Ordinal)))
            File.Delete(path);

        var second = await StudyExampleAsync([.. job, "--threads", "3", "--out", first.Folder]);
        Assert.InRange(second.Count("resumed"), 1, second.Count("tasks") - 2);
        Assert.Equal(tables, Read(second));

        static string[] Read(Outcome outcome) => [.. Repeatable.Select(name => File.ReadAllText(Path.Combine(outcome.Folder, name)))];
    }

    [Theory]
    [InlineData("--model", "mass", "nothing to sample")]
    [InlineData("--chains", "1", "--chains 2 or more")]
    [InlineData("--max-sweeps", "1024", "never extends")]
    public async Task WhatCannotBeStudied_IsRefused(string flag, string value, string reason)
    {
        var result = await space.TryAsync("converge", Workspace.Example, "--polarity", "positive", flag, value);
        Assert.Equal(2, result.Status);
        Assert.Contains(reason, result.Messages);
        Assert.False(Directory.Exists(result.Folder));
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("metassign")]
    [InlineData("network")]
    public async Task TableThatMatchesNothing_HasNothingToSample(string model)
    {
        var table = space.Write("t.csv", "mz,rt,intensity\n30.5,600,1000\n");
        var result = await space.RunAsync("converge", table, "--polarity", "positive", "--model", model);
        Assert.Contains("Nothing needs sampling", result.Messages);
    }

    private Task<Outcome> StudyExampleAsync(params string[] options) =>
        space.RunAsync(["converge", Workspace.Example, "--polarity", "positive", .. options]);

    /// <summary>
    /// Sixteen ions lie on a grid, with steps of water one way and of acetonitrile the other. Either its rows or its columns
    /// are four compounds. Any path from the one to the other needs more clusters, which a low concentration forbids.
    /// </summary>
    private Task<Outcome> StudyGridAsync(string alpha, params string[] options)
    {
        int[] steps = [0, 1, 2, 3];
        var water = Formula.Parse("H2O");
        var acetonitrile = Formula.Parse("C2H3N");
        var rows = steps.Select(i => Formula.Combine(Formula.Parse("C6H13NO2"), 1, acetonitrile, i)).ToArray();
        var columns = steps.Select(i => Formula.Combine(Formula.Parse("C6H10O2"), 1, water, i));
        string[] rowIons = ["[M+H]+", "[M+H+H2O]+", "[M+H+2H2O]+", "[M+H+3H2O]+"];
        string[] columnIons = ["[M+NH4]+", "[M+NH4+ACN]+", "[M+NH4+2ACN]+", "[M+NH4+3ACN]+"];
        var peaks = from row in rows from ion in rowIons select $"{Adduct.Parse(ion).MainMz(row):F5},300,1000000";
        return space.RunAsync([
            "converge",
            space.Write("grid.csv", $"mz,rt,intensity\n{string.Join('\n', peaks)}\n"),
            "--db",
            space.Write("db.csv", $"name,formula\n{string.Join('\n', rows.Concat(columns).Select(formula => $"x,{formula}"))}\n"),
            "--adducts",
            space.Write("adducts.txt", string.Join('\n', rowIons.Concat(columnIons))),
            .. $"--polarity positive --model metassign --rt-unit s --isotopologues 1 --chains 32 --alpha {alpha}".Split(' '),
            .. options,
        ]);
    }
}
