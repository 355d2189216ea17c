using System.Diagnostics;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Benchmarks;

public sealed class BenchmarkTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Roc_RunsThroughTies_AndNeverCallsAZero()
    {
        (bool IsPresent, double Probability)[] ranked = [(true, 0.9), (true, 0.5), (false, 0.5), (false, 0.5), (true, 0.2), (true, 0)];
        var verdicts = new Verdicts(
            [.. ranked.Select((row, i) => new CompoundVerdict(Alkane(i), row.IsPresent, row.Probability, 1))],
            100,
            [],
            [],
            true
        );

        var scores = Scores.Of([verdicts], resamples: 0);

        Assert.Equal((0.375, 0.75, 0.75), (scores.TprAt(0.01).Value, scores.TprAt(0.05).Value, scores.TprAt(1).Value));
    }

    [Fact]
    public void Recall_CountsWhatAnotherModelFound()
    {
        var mine = new Verdicts([], 1, [new(1, Alkane(1), 0.9), new(2, Alkane(1), 0.5)], [new(3, Alkane(2), 0.6)], true);
        var other = mine with { Right = [new(1, Alkane(1), 0.1), new(7, Alkane(1), 0.1), new(8, Alkane(1), 0.1)] };

        var scores = Scores.Of([mine.AskedFor([mine, other])], resamples: 0);

        Assert.Equal((0.5, 0.25, 1 / 3.0), (scores.PeakPrecision.Value, scores.PeakRecall.Value, scores.PeakF1.Value));
    }

    [Fact]
    public void BootstrapOfIndependentFormulas_AgreesWithWilson()
    {
        var verdicts = new Verdicts(
            [.. Enumerable.Range(0, 200).Select(i => new CompoundVerdict(Alkane(i), true, i < 140 ? 1 : 0, 1))],
            100,
            [],
            [],
            true
        );

        var resampled = Scores.Of([verdicts]).TprAt(0.05);
        var wilson = Estimate.OfShare(140, 200);

        Assert.Equal((0.633, 0.759), (Math.Round(wilson.Low, 3), Math.Round(wilson.High, 3)));
        Assert.Equal(wilson.Low, resampled.Low, 0.015);
        Assert.Equal(wilson.High, resampled.High, 0.015);
    }

    [Fact]
    public async Task Grid_RunsEveryPlace_AndResumes()
    {
        var study = (await space.RunAsync("simulate", "--features", "300", "--polarity", "negative")).Folder;
        string[] command =
        [
            "benchmark",
            Path.Combine(study, "features.csv"),
            "--present",
            Path.Combine(study, "present.tsv"),
            "--polarity",
            "negative",
            "--decoys",
            "40,10",
            "--models",
            "joint,mass",
            "--cutoffs",
            "0,1e6",
            "--seeds",
            "1,2",
            "--keep-checkpoints",
            "--out",
            space.At("scores"),
        ];

        var first = await space.RunAsync(command);
        var runs = first.Rows("runs.tsv");
        var summary = first.Rows("summary.tsv");
        var tasks = first.Count("tasks");
        var again = await space.RunAsync([.. command, "--threads", "1"]);

        Assert.Equal((16, 8, 4), (runs.Count, summary.Count, first.Rows("table1.tsv").Count));
        Assert.Equal(runs.Take(2).Average(run => run.Number("peak_f1")), first.Rows("table1.tsv")[0].Number("joint"), 1e-4);
        Assert.True(summary[2].Number("found_at_q5") < summary[0].Number("found_at_q5"), "The cut-off lost nothing.");
        Assert.Equal(summary, again.Rows("summary.tsv"));
        Assert.Equal(tasks, again.Count("resumed"));
    }

    [Theory]
    [InlineData("--decoys", "100,000", "\"000\"")]
    [InlineData("--decoys", "ten", "\"ten\"")]
    [InlineData("--models", "joint,camera", "\"camera\"")]
    [InlineData("--cutoffs", "1e14", "Lower --cutoffs")]
    public async Task BadList_IsRefused(string flag, string value, string words)
    {
        string[] sizes = flag == "--decoys" ? [] : ["--decoys", "5"];
        var present = space.Write("present.tsv", "formula\nC6H12O6\n");

        var outcome = await space.TryAsync([
            "benchmark",
            Workspace.Example,
            "--present",
            present,
            "--polarity",
            "positive",
            .. sizes,
            flag,
            value,
        ]);

        Assert.Equal(2, outcome.Status);
        Assert.Contains(words, outcome.Messages);
    }

    [Fact]
    public async Task TableWithoutTimes_IsRefusedAsAnnotateRefusesIt()
    {
        var table = space.Write("t.csv", "mz,intensity\n118.0863,9000\n");
        var present = space.Write("p.csv", "formula\nC5H11NO2\n");
        var outcome = await space.TryAsync("benchmark", table, "--present", present, "--decoys", "10", "--polarity", "positive");
        Assert.Equal(2, outcome.Status);
        Assert.Contains("no retention-time column", outcome.Messages);
    }

    [PythonDataFact]
    public async Task Figures_AreThoseOfTheIndependentScorer()
    {
        var mixture = SharedData.At("standards/std3");
        var database = SharedData.At("standards/std3/db-600.tsv");
        string[] common = [$"{mixture}/negative/Std3.csv", "--polarity", "negative", "--model", "mass", "--flat-prior"];
        var annotated = await space.RunAsync(["annotate", .. common, "--db", database]);
        string[] scorer = [SharedData.At("../tools/score_standards.py"), annotated.Folder, mixture, "negative", database];
        using var python = Process.Start(new ProcessStartInfo("python3", scorer) { RedirectStandardOutput = true });
        var theirs = JsonNode.Parse(await python.StandardOutput.ReadToEndAsync());

        var scored = await space.RunAsync([
            "benchmark",
            .. common,
            "--present",
            $"{mixture}/present.tsv",
            "--from",
            database,
            "--decoys",
            "600",
            "--truth",
            $"{mixture}/truth-negative.tsv",
        ]);

        var own = Assert.Single(scored.Rows("runs.tsv"));
        foreach (var name in (string[])["peak_f1", "peak_precision", "peak_recall", "tpr_at_5", "tpr_at_1", "sure_calls", "sure_precision"])
            Assert.Equal((double)theirs[name], own.Number(name), 0.0006);
    }

    private static long Alkane(int index) => Lottery.NameOf(Formula.Parse($"C{index + 1}H{(2 * index) + 4}"));
}
