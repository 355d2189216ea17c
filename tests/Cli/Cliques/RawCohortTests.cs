using System.Security.Cryptography;
using Ionweave.Messages.Networking;
using Ionweave.SamplerNode;
using Ionweave.Tests.Coordinator.Cluster;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Cliques;

/// <summary>Six small simulated runs, which all the tests of a class share.</summary>
public sealed class SimulatedRawCohort : IAsyncLifetime, IDisposable
{
    private readonly Workspace space = new();

    public string At(string name) => space.At($"study/{name}");

    public Task InitializeAsync() =>
        space.RunAsync([.. "simulate --features 1200 --samples 6 --polarity positive --raw --noise-points 3 --out".Split(' '), At("")]);

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => space.Dispose();
}

[Collection(nameof(RealProcesses))]
public sealed class RawCohortTests(SimulatedRawCohort study) : IClassFixture<SimulatedRawCohort>, IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task Consensus_GroupsBetterThanOneRun_AndSaysHowManyRunsSupportEachLink()
    {
        var one = await CliquesAsync(study.At("features.csv"), "--raw", study.At("run_1.mzML"));
        var all = await CliquesAsync(study.At("features.csv"), "--raw", study.At(""));
        Assert.InRange(PairF1(all), PairF1(one) + 0.05, 1);
        var links = all.Rows("links.tsv");
        Assert.Equal(Pairs(Cliques(all).Values), links.Count);
        Assert.All(links.Where(link => link["runs"] != "0"), link =>
            Assert.Equal(link.Number("supporting_runs") / link.Number("runs"), link.Number("support"), 1e-3)
        );
        Assert.Equal(
            links.Sum(link => link.Number("supporting_runs")) / links.Sum(link => link.Number("runs")),
            (double)all.Run["link_support"],
            1e-3
        );
        Assert.Equal(6, all.Rows("runs.tsv").Count(run => run["used"] == "TRUE"));
    }

    [Fact]
    public async Task UnreadableRuns_AreNamed_AndMendingThemRepeatsNoTask()
    {
        var folder = Copy("run_1.mzML", "run_2.mzML", "run_3.mzML", "run_4.mzML");
        string[] job = ["cliques", study.At("features.csv"), "--raw", folder, "--polarity", "positive", "--out", space.At("out")];
        space.Write("copy/run_1.mzML", "");
        space.Write("copy/run_3.mzML", File.ReadAllText(study.At("run_3.mzML"))[..100_000]);
        var refused = await space.TryAsync(job);
        Assert.Equal(2, refused.Status);
        Assert.Matches(
            @"2 of the 4 runs cannot be used.\s+\S*run_1.mzML is empty.*\s+\S*run_3.mzML, line \d+: the file is truncated",
            refused.Messages
        );

        File.Delete(space.At("copy/run_1.mzML"));
        Copy("run_3.mzML");
        var mended = await space.RunAsync(job);
        Assert.All(["profile", "search"], stage => Assert.Equal((3, 2), (Count(mended, stage, "tasks"), Count(mended, stage, "resumed"))));
        Assert.All(mended.Run["inputs"].AsArray(), input =>
            Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes((string)input["path"]))), (string)input["sha256"])
        );
        Assert.Equal(Tables(await space.RunAsync("cliques", "--settings", space.At("out/run.json"))), Tables(mended));
    }

    [Fact]
    public async Task RunsSettleTheUnitOfTimes_AndOneOfAnotherStudyIsLeftOut()
    {
        var early = SharedData
            .Rows(study.At("groups.tsv"))
            .Where(row => row.Number("apex_seconds") < 90)
            .Select(row => row["feature_id"])
            .ToHashSet();
        var rows = File.ReadLines(study.At("features.csv")).Select(line => line.Split(',')).Where(cells => early.Contains(cells[0]));
        var table = space.Write("early.csv", "id,mz,rt\n" + string.Concat(rows.Select(cells => $"{string.Join(',', cells[..3])}\n")));
        var folder = Copy("run_1.mzML", "run_2.mzML");
        space.Write("copy/other.mzML", Formats.Raw.RawText.Run(Formats.Raw.RawText.Spectrum(50, [100], [1])));
        var outcome = await CliquesAsync(table, "--raw", folder);
        Assert.Contains("Times are in seconds, as the run shows", outcome.Messages);
        Assert.Matches("other.mzML shows only 0 of .* That run is not used", outcome.Messages);
        Assert.Equal(2, (int)outcome.Run["runs_used"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Cluster_GivesTheLocalTables_AndIsSentOnlyWhatItsDataRootLacks(bool hasOwnTables)
    {
        string[] job = hasOwnTables ? [study.At("samples.csv")] : [study.At("features.csv"), "--raw", study.At("")];
        var root = Copy("run_1.mzML", "run_2.mzML", "run_3.mzML", "run_4.mzML", "run_5.mzML");
        File.CreateSymbolicLink(space.At("copy/run_6.mzML"), study.At("run_6.mzML"));
        var address = RunningProgram.FreeAddress();
        var network = new NetworkSettings(Endpoint.FacingCoordinator, Endpoint.FacingCoordinator, null, 30, false);
        EventLog log = (_, _, _, _) => { };
        using var stop = new CancellationTokenSource();
        var settings = new SamplerSettings(network, Endpoint.Parse(address), 2, 1 << 26, null, null, new DataRoot(root, log));
        var sampler = new SamplerHost(settings, log).RunAsync(stop.Token);
        var clustered = await space.TryAsync(["cliques", .. job, "--polarity", "positive", "--listen", address, "--failure-timeout", "30"]);
        await stop.CancelAsync();
        await sampler;

        Assert.True(clustered.Status == 0, clustered.Messages);
        Assert.Equal(Tables(await CliquesAsync(job)), Tables(clustered));
        Assert.InRange(Count(clustered, "profile", "sent_bytes") / (double)new FileInfo(study.At("run_6.mzML")).Length, 1, 1.9);
    }

    private static string[] Tables(Outcome outcome) => [.. Directory.GetFiles(outcome.Folder, "*.tsv").Order().Select(File.ReadAllText)];

    private static int Count(Outcome outcome, string stage, string field) =>
        (int)outcome.Run["timings"]["stages"].AsArray().Single(own => (string)own["name"] == stage)[field];

    private static Dictionary<string, string> Cliques(Outcome outcome) =>
        outcome.Rows("cliques.tsv").Where(row => row["rank"] == "1").ToDictionary(row => row["feature_id"], row => row["clique"]);

    private static int Pairs(IEnumerable<string> labels) =>
        labels.CountBy(label => label).Sum(group => group.Value * (group.Value - 1) / 2);

    private double PairF1(Outcome outcome)
    {
        var found = Cliques(outcome);
        var truth = SharedData.Rows(study.At("groups.tsv"));
        var both = Pairs(truth.Select(row => $"{row["group"]} {found[row["feature_id"]]}"));
        return 2.0 * both / (Pairs(found.Values) + Pairs(truth.Select(row => row["group"])));
    }

    private string Copy(params string[] names)
    {
        var folder = Directory.CreateDirectory(space.At("copy")).FullName;
        foreach (var name in names)
            File.Copy(study.At(name), Path.Combine(folder, name), overwrite: true);
        return folder;
    }

    private Task<Outcome> CliquesAsync(params string[] args) => space.RunAsync(["cliques", .. args, "--polarity", "positive"]);
}
