using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli;

public sealed class ResumeTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task StoredTasks_AreNotRepeated_AndDamagedOnesAre()
    {
        var first = await space.AnnotateExampleAsync("--keep-checkpoints");
        var tables = first.Tables;
        var stored = Checkpoints(first);
        Assert.Equal(first.Count("tasks"), stored.Length);

        var flipped = File.ReadAllBytes(stored[0]);
        flipped[^1] ^= 1;
        File.WriteAllBytes(stored[0], flipped);
        File.WriteAllBytes(stored[1], File.ReadAllBytes(stored[1])[..20]);
        File.Copy(stored[3], stored[2], overwrite: true);
        File.Delete(stored[^1]);

        var second = await space.AnnotateExampleAsync("--out", first.Folder);
        Assert.Equal(tables, second.Tables);
        Assert.Equal(stored.Length - 4, second.Count("resumed"));
        Assert.Equal(3, second.Run["warnings"].AsArray().Count(warning => warning.ToString().Contains("is damaged")));
        Assert.Empty(Checkpoints(second));
    }

    [Fact]
    public async Task ChangedInput_IsNoticed_AndItsOldTasksAreNeverUsed()
    {
        string[] job =
        [
            "annotate",
            space.Write("t.csv", File.ReadAllText(Workspace.Example)),
            "--polarity",
            "positive",
            "--keep-checkpoints",
            "--out",
            space.At("out"),
        ];
        await space.RunAsync(job);
        File.AppendAllText(job[1], "extra,200.1,300,1,1,1,1,1,1\n");
        Assert.Contains("differs in the features file", (await space.TryAsync(job)).Messages);
        Assert.Equal(0, (await space.RunAsync([.. job, "--overwrite"])).Count("resumed"));
    }

    [LinuxFact]
    public async Task FullDisk_EndsTheJobWithoutTables_AndItResumesOnceThereIsRoom()
    {
        var first = await space.AnnotateExampleAsync("--keep-checkpoints");
        var tables = first.Tables;
        var stored = Checkpoints(first);
        foreach (var file in Directory.GetFiles(first.Folder).Append(stored[^1]))
            File.Delete(file);
        var full = File.CreateSymbolicLink(stored[^1] + ".partial", "/dev/full");

        var failed = await space.TryAsync("annotate", Workspace.Example, "--polarity", "positive", "--out", first.Folder);
        Assert.Equal(1, failed.Status);
        Assert.Matches("No space left.*run the same command again", failed.Messages);
        Assert.Empty(Directory.GetFiles(first.Folder));

        full.Delete();
        var resumed = await space.AnnotateExampleAsync("--out", first.Folder);
        Assert.Equal(tables, resumed.Tables);
        Assert.Equal(stored.Length - 1, resumed.Count("resumed"));
    }

    private static string[] Checkpoints(Outcome outcome) =>
        [
            .. Directory
                .GetFiles(outcome.Folder, "*.task", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 })
                .Order(),
        ];
}
