using System.Text;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class OutputFolderTests : IDisposable
{
    private static readonly string[] Names = ["both.tsv", "old.tsv", "new.tsv", "run.json"];
    private static readonly string[] Old = ["both.tsv=1", "old.tsv=1", "run.json=1"];
    private static readonly string[] New = ["both.tsv=2", "new.tsv=2", "run.json=2"];

    private readonly Workspace space = new();

    private string Out => space.At("out");

    private string Work => space.At("out/.ionweave");

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task RefusedOverwrite_ChangesNothing_AndOneThatEndsLeavesOnlyItsOwnFiles()
    {
        var table = space.Write("t.csv", "mz,rt_seconds,a\n181.07066,100,1e6\n182.07402,100,7e4\n");
        string[] job = ["annotate", table, "--polarity", "positive", "--out", Out];
        await space.RunAsync([.. job, "--model", "network", "--keep-checkpoints"]);
        var before = Everything();

        Assert.Equal(2, (await space.TryAsync([.. job, "--overwrite", "--max-memory", "0.01"])).Status);
        Assert.Equal(before, Everything());

        await space.RunAsync([.. job, "--overwrite", "--model", "mass"]);
        Assert.False(File.Exists(space.At("out/connections.tsv")));
        Assert.Equal(["job", "lock"], Directory.GetFileSystemEntries(Work).Select(Path.GetFileName).Order());
        await space.RunAsync([.. job, "--model", "mass"]);

        string[] Everything() =>
            [.. Directory.GetFiles(Out, "*", SearchOption.AllDirectories).Order().Select(path => path + File.ReadAllText(path))];
    }

    [Fact]
    public void FullDiskUnderOverwrite_KeepsTheResultsAndTheirJob_AndTheNewJobResumes()
    {
        Publish(1, Old);
        using (var folder = Claim(2, overwrite: true))
        {
            Directory.CreateDirectory(folder.OpenCheckpoints());
            Assert.Throws<IOException>(() => folder.Publish([.. Files(New), ("more", _ => throw new IOException("disk full"))]));
        }

        Assert.Equal(Old, InView());
        Assert.Contains("differs in --seed", Assert.Throws<InputException>(() => Claim(2, overwrite: false)).Message);
        using (var resumed = Claim(2, overwrite: true))
            Assert.True(Directory.Exists(resumed.OpenCheckpoints()));
        using var earlier = Claim(1, overwrite: false);
        Assert.False(Directory.Exists(earlier.OpenCheckpoints()));
    }

    [LinuxFact]
    public void KillAfterAnyStep_LeavesOneWholeSet_AndTheNextJobFinishesTheSwap()
    {
        var seen = new List<bool>();
        for (var done = 0; seen.Count == done; done++)
        {
            ResultSwap.Remove(Out);
            Publish(1, Old);
            using (var replacing = Claim(2, overwrite: true))
                replacing.OpenCheckpoints();
            var swap = new ResultSwap(Out, Work);
            Directory.CreateDirectory(swap.Draft);
            foreach (var (name, write) in Files(New))
                OutputFile.Write(Path.Combine(swap.Draft, name), write);
            swap.Commit(Files(New).Select(file => file.Name), ["old.tsv"]);

            var steps = 0;
            foreach (var step in swap.Steps(() => File.Move($"{Work}/next-job", $"{Work}/job", overwrite: true)).Take(done))
            {
                step();
                steps++;
            }

            var isNew = InView().SequenceEqual(New);
            Assert.Equal(isNew ? New : Old, InView());
            if (steps == done)
                seen.Add(isNew);

            Claim(2, overwrite: false).Dispose();
            Assert.Equal(New, InView());
            Assert.Equal(New.Length, new DirectoryInfo(Out).GetFiles().Length);
            Assert.All(new DirectoryInfo(Out).GetFiles(), file => Assert.Null(file.LinkTarget));
            Assert.Equal(["job", "lock"], Directory.GetFileSystemEntries(Work).Select(Path.GetFileName).Order());
        }

        Assert.Equal(seen.Order(), seen);
        Assert.True(seen.Count(isNew => !isNew) > Names.Length && seen.Count(isNew => isNew) > Names.Length);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\0\0\0\n")]
    [InlineData("ionweave job 2\ncommand: ")]
    public void DamagedRecord_IsNamed_AndOverwriteStartsAfresh(string record)
    {
        Publish(1, Old);
        space.Write("out/.ionweave/job", record);
        Assert.Matches("job is damaged.*--overwrite", Assert.Throws<InputException>(() => Claim(1, overwrite: false)).Message);
        Publish(2, New);
        Assert.Equal(New, InView());
        Claim(2, overwrite: false).Dispose();
    }

    [LinuxFact]
    public void LockThatCannotBeOpened_IsNotTakenForARunningJob()
    {
        Publish(1, Old);
        File.Delete($"{Work}/lock");
        File.CreateSymbolicLink($"{Work}/lock", "lock");
        Assert.Contains("cannot be written", Assert.Throws<InputException>(() => Claim(1, overwrite: false)).Message);
    }

    private static (string Name, Action<Stream> Write)[] Files(string[] set) =>
        [
            .. set.Select(file => file.Split('='))
                .Select(file => (file[0], (Action<Stream>)(stream => stream.Write(Encoding.UTF8.GetBytes(file[1]))))),
        ];

    private OutputFolder Claim(int seed, bool overwrite) => OutputFolder.Claim(Out, ["command: x", $"--seed: {seed}"], Names, overwrite);

    private void Publish(int seed, string[] set)
    {
        using var folder = Claim(seed, overwrite: true);
        folder.Publish(Files(set));
    }

    /// <summary>What can be opened. A link to nothing cannot.</summary>
    private string[] InView() =>
        [
            .. new DirectoryInfo(Out)
                .GetFiles()
                .Where(file => file.LinkTarget is null || File.Exists(Path.Combine(Out, file.LinkTarget)))
                .Select(file => $"{file.Name}={File.ReadAllText(file.FullName)}")
                .Order(),
        ];
}
