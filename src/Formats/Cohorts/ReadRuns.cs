using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Sharding;

namespace Ionweave.Formats.Cohorts;

/// <summary>Reads some of a cohort's tables. The result is null for a sample sheet, and for a table that needs a file beside it.</summary>
/// <param name="Mode">See <see cref="TableSettings.Polarity"/>.</param>
internal sealed record ReadRuns(FeatureSettings Features, TextSettings Text, Polarity? Mode, Polarity Stated)
    : ITask<TaskFile[], RunFile?[]>
{
    private const int RunsPerTask = 8;
    private const long BytesPerTask = 4 << 20;

    public static ReadRuns Of(CohortRequest request) =>
        new(request.Table.Features, request.Table.Text, request.Table.Polarity, request.Polarity);

    /// <summary>Of several faulty files the first is named, without waiting for the later ones.</summary>
    public async Task<RunFile?[]> ReadAllAsync(TaskFile[] files, ITaskRunner runner, int round)
    {
        var batches = files
            .Chunk((int)Math.Clamp(BytesPerTask * files.Length / (1 + files.Sum(file => file.Bytes)), 1, RunsPerTask))
            .ToArray();

        runner.Expect("read", batches.Length);
        var runs = new List<RunFile?>();
        foreach (
            var reading in runner.Start(
                batches.Select((batch, b) => new Work<TaskFile[], RunFile?[]>(new TaskId("read", round, b), 1, batch, this))
            )
        )
        {
            runs.AddRange(await reading);
        }

        return [.. runs];
    }

    /// <summary>Null for a sample sheet.</summary>
    public FeatureFile? TableOrNull(InputFile file, bool mayBeSheet)
    {
        try
        {
            return new TableSettings(Features, Text, []) { Polarity = Mode }.Read(file);
        }
        catch (InputException) when (mayBeSheet && SampleSheet.Resembles(file))
        {
            return null;
        }
    }

    /// <inheritdoc cref="TableOrNull"/>
    public RunFile? RunOrNull(InputFile file) =>
        TableOrNull(file, mayBeSheet: true) is { } table ? RunFile.Of(file, table, DatabaseReader.CommonFormulas, Stated) : null;

    public RunFile?[] Run(TaskFile[] input, CancellationToken cancellation) => Array.ConvertAll(input, file =>
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return RunOrNull(file.Read());
            }
            catch (CompanionNeededException)
            {
                return null;
            }
        });
}
