using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;
using Ionweave.Coordinator.Jobs;
using Ionweave.Coordinator.Store;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Results;

namespace Ionweave.Cli.Annotate;

/// <summary>One <c>annotate</c> from files to files: read, claim the folder, run the job, write, and sum up.</summary>
internal static class AnnotateRun
{
    private static readonly string[] Files =
    [
        "features.tsv",
        "annotations.tsv",
        "compounds.tsv",
        "instances.tsv",
        AnnotateInputs.SkippedName,
        "run.json",
    ];

    public static async Task RunAsync(
        AnnotateRequest request,
        EngineSettings engineSettings,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        await using var engine = new Engine(engineSettings, terminal);
        var inputs = await Task.Run(() => AnnotateInputs.Read(request, terminal)).WaitAsync(cancellation);
        if (
            inputs
                .Sources.Select(input => input.Source.Path)
                .FirstOrDefault(path => Files.Any(name => Path.GetFullPath(path) == Path.GetFullPath(Path.Combine(request.Out, name)))) is
            { } own
        )
        {
            throw new InputException($"{own} would be replaced by the results. Choose another --out.");
        }

        var record = new RunRecord(request, inputs);
        var job = record.JobLines();
        using var folder = OutputFolder.Claim(request.Out, job, Files, request.Overwrite);
        var readSeconds = engine.Monitor.Seconds;

        var store = new RunStore(folder.Checkpoints, string.Join('\n', job), terminal.Warn);
        var outcome = await engine.RunAsync(
            runner => new AnnotationJob(inputs.Study, request.Settings, runner).RunAsync(),
            store,
            cancellation
        );
        WarnOfDoubts(outcome, request, inputs, terminal);

        var tables = new AnnotationTables(inputs.Features.Table, inputs.RowOfPeak, inputs.Study, outcome.Annotation);
        Action<Stream>[] writers =
        [
            tables.WriteFeatures,
            tables.WriteAnnotations,
            tables.WriteCompounds,
            tables.WriteInstances,
            stream => AnnotationTables.WriteSkipped(stream, inputs.Skipped),
            stream => record.Write(stream, outcome, engine.Monitor, readSeconds, terminal.Warnings),
        ];
        folder.Publish([.. Files.Zip(writers)]);
        if (!engineSettings.KeepCheckpoints)
            folder.DeleteCheckpoints();
        Summarise(outcome, request, engine.Monitor.Seconds, terminal);
    }

    private static void WarnOfDoubts(AnnotationOutcome outcome, AnnotateRequest request, AnnotateInputs inputs, Terminal terminal)
    {
        if (!outcome.IsConverged)
        {
            var (features, compounds) = (
                outcome.Annotation.Peaks.Count(peak => !peak.IsConverged),
                outcome.Annotation.Compounds.Count(compound => !compound.Precision.IsConverged)
            );
            var sweeps = outcome
                .Shards.SelectMany(shard => shard.Pieces)
                .Where(piece => !piece.Posterior.IsConverged)
                .Min(piece => piece.Posterior.Sweeps);
            terminal.Warn(
                $"Some chains had not converged after {sweeps:N0} sweeps or more. {Terminal.Count(features, "feature")} and {Terminal.Count(compounds, "compound")} "
                    + "have FALSE in their converged column. A higher --max-sweeps may settle them, and takes longer."
            );
        }

        if (outcome.Learned is not { } learned)
            return;
        var typical = learned.Intensity.Locate(inputs.Study.Peaks.LogIntensity[inputs.Study.Peaks.Count / 10]);
        var reachPpm = Math.Abs(learned.Mass.BiasPpm[learned.Mass.BiasPpm.Length / 2]) + (2.5 * typical.Read(learned.Mass.SpreadPpm));
        if (reachPpm > request.Settings.WindowPpm)
        {
            terminal.Warn(
                $"Mass errors reach about {reachPpm:0.#} ppm, beyond the search window of {request.Settings.WindowPpm} ppm. Raise --ppm, or true matches will be missed."
            );
        }
    }

    private static void Summarise(AnnotationOutcome outcome, AnnotateRequest request, double seconds, Terminal terminal)
    {
        var (peaks, _, compounds) = outcome.Annotation;
        var (annotated, related) = (peaks.Count(peak => peak.IsCalled), peaks.Count(peak => peak.Relation is not null));
        terminal.Say("");
        terminal.Say(
            $"Compounds  {Count(compound => compound.Probability >= 0.9):N0} with probability >= 0.9; {Count(compound => compound.QValue <= 0.05):N0} at q <= 0.05"
        );
        terminal.Say(
            $"Features   {annotated:N0} annotated, {related:N0} grouped into unknown compounds, {peaks.Length - annotated - related:N0} unexplained"
        );
        if (outcome.Learned is not null)
        {
            terminal.Say(
                $"Chains     {request.Settings.Chains} per shard, {Terminal.Count(outcome.Shards.Length, "shard")}: {(outcome.IsConverged ? "converged" : "NOT all converged")}"
            );
        }

        terminal.Say($"Results    {request.Out} ({seconds:0.0} s); start with compounds.tsv");

        int Count(Func<CompoundResult, bool> test) => compounds.Count(test);
    }
}
