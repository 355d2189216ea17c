using Ionweave.Cli;
using Ionweave.Coordinator.Store;
using Ionweave.Formats.Output;
using Ionweave.Inference.Sharding;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Coordinator;

/// <summary>The job file and checkpoints that release 0.1.0 stored of 75 simulated features. They are never regenerated.</summary>
public class StoredFormatTests
{
    private static readonly string Stored = Path.Combine(SharedData.Repository, "tests", "Coordinator", "format-1");

    [Fact]
    public void Version1Checkpoints_AreDroppedWithOneNotice_SoThatTheyAreRecomputed()
    {
        using var space = new Workspace();
        Directory.CreateDirectory(space.At("out/.ionweave/tasks"));
        File.Copy(Path.Combine(Stored, "job"), space.At("out/.ionweave/job"));
        foreach (var task in Directory.GetFiles(Stored, "*.task"))
            File.Copy(task, space.At($"out/.ionweave/tasks/{Path.GetFileName(task)}"));
        string[] job =
        [
            "command: annotate",
            $"{JobDescription.VersionKey}: {Application.Version}",
            "--polarity: \"positive\"",
            "--ppm:  (default)",
            "--rt-unit: \"s\" (default)",
            "--chains: 2",
            "--sweeps: 16",
            "--max-sweeps: 16",
            "--new-setting: 7 (default)",
            "the features file: bd10005d7c2b855aa3b7171b09bedcbd5586bb2533d1c450cb5be12bb2b584e3",
            "the built-in database: another (default)",
        ];

        using var folder = OutputFolder.Claim(space.At("out"), job, [], overwrite: false, space.At("out/run.json"));
        Assert.Matches("0.1.0 began this job.*recomputed", folder.Notice);
        Assert.Null(new RunStore(folder.OpenCheckpoints(), string.Join('\n', job), Assert.Fail).Load(new TaskId("match", 0, 0)));
    }

    [Fact]
    public void Version1Checkpoint_IsNeverDecoded_EvenUnderItsOwnFingerprint()
    {
        var store = new RunStore(Stored, string.Join('\n', File.ReadLines(Path.Combine(Stored, "job")).Skip(1)), _ => { });
        Assert.Null(store.Load(new TaskId("match", 0, 0)));
    }
}
