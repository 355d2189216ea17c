using System.Text.Json.Nodes;
using Ionweave.Cli;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Releases;

/// <summary>What a release stored still opens, and what it wrote is still written.</summary>
public sealed class StoredWorkTests : IDisposable
{
    private ReleasedFolders released = new("0.3.0");

    public static IEnumerable<object[]> Jobs =>
        ReleasedFolders.Releases.SelectMany(ReleasedFolders.JobsOf, (release, job) => new object[] { release, job[^1] });

    private Workspace Space => released.Space;

    public void Dispose() => released.Dispose();

    [Theory]
    [MemberData(nameof(Jobs))]
    public async Task FinishedFolder_IsLeftAsItIs(string release, string job)
    {
        Open(release);
        var before = released.Contents(job);
        Assert.Contains("Pass --overwrite to recompute", (await Space.RunAsync(released.Command(job))).Messages);
        if (job != "simulate")
        {
            var command = released.Command(job).TakeWhile(word => word.All(char.IsAsciiLetter));
            string[] repeat = ["--settings", Space.At($"{ReleasedFolders.FolderOf(job)}/run.json"), "--out", Space.At(job)];
            Assert.Contains("Pass --overwrite to recompute", (await Space.RunAsync([.. command, .. repeat])).Messages);
        }

        Assert.Equal(before, released.Contents(job));
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public async Task InterruptedFolder_IsRecomputed_WithEveryFileColumnAndKeyOfTheRelease(string release, string job)
    {
        Open(release);
        released.Interrupt(job);
        var messages = (await Space.RunAsync(released.Command(job))).Messages;
        Assert.Equal(job == "simulate" ? 0 : 1, messages.Split('\n').Count(line => line.Contains($"{release} began this job")));
        Assert.DoesNotContain("damaged", messages);

        var folder = ReleasedFolders.FolderOf(job);
        foreach (var then in Directory.GetFiles(Path.Combine(released.Root, folder)))
        {
            var now = Space.At($"{folder}/{Path.GetFileName(then)}");
            Assert.True(File.Exists(now), $"{now} is no longer written.");
            Assert.Empty(NamesIn(then).Except(NamesIn(now)));
        }

        // A setting that the release left unsaid must be known as its default.
        var stored = new JobDescription(File.ReadLines(Path.Combine(released.Root, folder, ".ionweave", "job")));
        if (job != "simulate")
        {
            var unsaid = Run(Space.At(folder))["defaults"].AsObject().Select(setting => setting.Key);
            var known = Run(Path.Combine(released.Root, folder))["settings"].AsObject().Select(setting => setting.Key);
            string[] detected = ["rt_unit", "min_runs"];
            Assert.All(unsaid.Intersect(known).Except(detected), name =>
                Assert.True(stored.IsDefault($"--{name.Replace('_', '-')}"), name)
            );
        }
    }

    [Fact]
    public async Task FinishedFolder_RefusesAnotherJob_AndIsRecomputedOnRequest()
    {
        var other = await Space.TryAsync([.. released.Command("mass"), "--seed", "2"]);
        Assert.Equal(2, other.Status);
        Assert.Contains("differs in --seed.", other.Messages);
        Assert.Equal(Application.Version, (string)(await Space.RunAsync([.. released.Command("mass"), "--overwrite"])).Run["version"]);
    }

    [Fact]
    public async Task FinishedTraining_WhoseModelIsGone_IsRecomputed()
    {
        File.Delete(Space.At("amides.model"));
        await Space.RunAsync(released.Command("amides.model"));
        Assert.True(File.Exists(Space.At("amides.model")));
    }

    [Fact]
    public async Task FolderOfALaterRelease_IsRefused_EvenWithOverwrite()
    {
        Space.Write("mass/.ionweave/job", File.ReadAllText(Space.At("mass/.ionweave/job")).Replace("0.3.0", "99.0.0"));
        var before = released.Contents("mass");
        var outcome = await Space.TryAsync([.. released.Command("mass"), "--overwrite"]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains("99.0.0, a later release", outcome.Messages);
        Assert.Equal(before, released.Contents("mass"));
    }

    [Fact]
    public async Task RepeatedRun_TakesTodaysDefaults_AndKeepsChoicesAndEdits()
    {
        var first = (await Space.RunAsync("annotate", "--settings", Space.At("mass/run.json"))).Run;
        Assert.True(first["defaults"].AsObject().ContainsKey("ppm"));
        Assert.False(first["defaults"].AsObject().ContainsKey("model"));

        first["settings"]["seed"] = 77;
        first["defaults"]["seed"] = 77;
        first["settings"]["follow_up"] = 3;
        var second = (await Space.RunAsync("annotate", "--settings", Space.Write("edited.json", first.ToJsonString()))).Run["settings"];
        Assert.Equal((1, 3, "mass"), ((int)second["seed"], (int)second["follow_up"], (string)second["model"]));
    }

    [Fact]
    public async Task TypingADefault_StillResumes()
    {
        var first = await Space.RunAsync([.. released.Command("mass"), "--overwrite", "--keep-checkpoints"]);
        var tasks = first.Count("tasks");
        Assert.Equal(tasks, (await Space.RunAsync([.. released.Command("mass"), "--seed", "1"])).Count("resumed"));
    }

    private void Open(string release)
    {
        released.Dispose();
        released = new ReleasedFolders(release);
    }

    private static JsonNode Run(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json")));

    private static IEnumerable<string> NamesIn(string file) =>
        Path.GetExtension(file) switch
        {
            ".tsv" => File.ReadLines(file).First().Split('\t'),
            // The columns after the dotted ones are named for whichever probabilities mixed worst.
            ".csv" when Path.GetFileName(file) == "draws.csv" => File.ReadLines(file).First().Split(',').Where(name => name[0] == '.'),
            ".csv" => File.ReadLines(file).First().Split(','),
            ".json" => Keys(JsonNode.Parse(File.ReadAllText(file)), ""),
            _ => [],
        };

    /// <summary>Keys that are not in snake case are data, such as an adduct or a task's id.</summary>
    private static IEnumerable<string> Keys(JsonNode node, string path) =>
        node switch
        {
            JsonArray items => items.SelectMany(item => Keys(item, path)),
            JsonObject fields => fields
                .Where(field => field.Key.All(letter => letter is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_'))
                .SelectMany(field => Keys(field.Value, $"{path}/{field.Key}").Prepend($"{path}/{field.Key}")),
            _ => [],
        };
}
