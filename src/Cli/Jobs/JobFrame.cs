using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Coordinator.Store;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Sharding;
using Ionweave.Reports;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Jobs;

/// <summary>What every job does around its own work, in this order: read, claim the folder, run tasks, publish.</summary>
internal sealed class JobFrame(EngineSettings settings, Terminal terminal, CancellationToken cancellation) : IAsyncDisposable, IFileTasks
{
    private readonly Engine engine = new(settings, terminal);
    private readonly Lock fileTurn = new();
    private Claimed? claimed;
    private int fileRounds;

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public InputLog Inputs => field ??= new(terminal, this);

    /// <summary>Whether the command has this flag, and the command line left it out.</summary>
    public Func<string, bool> IsUnsaid { get; set; } = _ => false;

    /// <summary>Results outside the folder, without which the job does not count as finished.</summary>
    public List<string> ResultsElsewhere { get; } = [];

    public RunRecord Record => Own.Record;

    private Claimed Own => claimed ?? throw new InvalidOperationException("The job has no folder yet.");

    /// <summary>Reads off the calling thread, so that an interrupt need not wait for a large file.</summary>
    public Task<T> ReadAsync<T>(Func<T> read) => Task.Run(read).WaitAsync(cancellation);

    /// <summary>Call once every input is in <see cref="Inputs"/>: with the settings, they tell this job from any other.</summary>
    /// <param name="fileNames">Every file that such a job may write, apart from <c>run.json</c>.</param>
    public void Claim(string command, IEnumerable<Setting> jobSettings, string folder, IEnumerable<string> fileNames, bool overwrite)
    {
        string[] names = [.. fileNames, RunRecord.FileName];
        var targets = names.Select(name => Path.GetFullPath(Path.Combine(folder, name))).ToHashSet();
        if (Inputs.Sources.Select(input => input.Source.Path).FirstOrDefault(path => targets.Contains(Path.GetFullPath(path))) is { } own)
            throw new InputException($"{own} would be replaced by the results. Choose another --out.");

        Setting[] marked = [.. jobSettings.Select(setting => setting with { IsDefault = IsUnsaid(setting.Flag) })];
        var record = new RunRecord(command, marked, Inputs);
        var job = record.JobLines();
        var output = OutputFolder.Claim(folder, job, names, overwrite, [Path.Combine(folder, RunRecord.FileName), .. ResultsElsewhere]);
        if (output.Notice is { } notice)
            terminal.Say(notice);

        // Typing a default's value does not make another job.
        var fingerprint = string.Join('\n', job).Replace(JobDescription.DefaultMark, "");
        claimed = new Claimed(record, output, fingerprint, engine.Monitor.Seconds);
    }

    /// <summary>Runs tasks on the engine, with progress. A job may do so more than once.</summary>
    public async Task<T> RunAsync<T>(Func<TaskRunner, Task<T>> job)
    {
        try
        {
            return await engine.RunAsync(job, new RunStore(Own.Folder.OpenCheckpoints(), Own.Fingerprint, terminal.Warn), cancellation);
        }
        catch (InputException)
        {
            Own.Folder.NoteRefusal();
            throw;
        }
    }

    /// <summary>The report as a file to publish. It is built when it is written, and so has every warning.</summary>
    public (string Name, Action<Stream> Write) Report(IReport report) =>
        (ReportPage.FileName, stream =>
            report
                .Build(new RunFacts(Record.Command, Application.Version, Record.Settings, Inputs.Sources, terminal.Warnings))
                .Write(stream)
        );

    /// <summary>Writes the files and <c>run.json</c>, all or none.</summary>
    public void Publish(IEnumerable<(string Name, Action<Stream> Write)> files, JsonObject details, Action? publishElsewhere = null)
    {
        Own.Folder.Publish(
            [.. files],
            (RunRecord.FileName, stream =>
                Json.Write(stream, Record.Describe(details, engine.Monitor, Own.ReadSeconds, terminal.Warnings))
            ),
            publishElsewhere
        );
        if (!settings.KeepCheckpoints)
            Own.Folder.DeleteCheckpoints();
    }

    /// <summary>Prints the closing lines, and where the results are.</summary>
    /// <param name="lines">A label of at most ten letters, and a text; null leaves the line out.</param>
    public void SumUp(params (string Label, string? Text)[] lines)
    {
        terminal.Say("");
        foreach (var (label, text) in lines)
        {
            if (text is not null)
                terminal.Say($"{label.PadRight(10)} {text}");
        }

        terminal.Say($"Results    {Own.Folder.Location} ({engine.Monitor.Seconds:0.0} s); start with {ReportPage.FileName}");
    }

    public ValueTask DisposeAsync()
    {
        claimed?.Folder.Dispose();
        return engine.DisposeAsync();
    }

    /// <summary>Files are written side by side, but take turns here, since the engine shows and guards one job at a time.</summary>
    T IFileTasks.Run<T>(Func<ITaskRunner, int, Task<T>> job)
    {
        lock (fileTurn)
            return engine.RunAsync(runner => job(runner, fileRounds++), store: null, cancellation).GetAwaiter().GetResult();
    }

    private sealed record Claimed(RunRecord Record, OutputFolder Folder, string Fingerprint, double ReadSeconds);
}
