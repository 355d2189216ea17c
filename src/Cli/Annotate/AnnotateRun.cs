using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;

namespace Ionweave.Cli.Annotate;

/// <summary>One <c>annotate</c> from files to files: read, run the model, let each part add its own, write, and sum up.</summary>
internal static class AnnotateRun
{
    private static readonly (string Name, Action<AnnotateResult, Stream> Write)[] Tables =
    [
        ("features.tsv", (result, stream) => result.Tables.WriteFeatures(stream)),
        ("annotations.tsv", (result, stream) => result.Tables.WriteAnnotations(stream)),
        ("compounds.tsv", (result, stream) => result.Tables.WriteCompounds(stream)),
        ("instances.tsv", (result, stream) => result.Tables.WriteInstances(stream)),
        (AnnotateInputs.SkippedName, (result, stream) => AnnotationTables.WriteSkipped(stream, result.Inputs.Skipped)),
    ];

    public static async Task RunAsync(AnnotateRequest request, JobFrame frame)
    {
        var fileNames = Tables.Select(table => table.Name).Concat(request.Parts.SelectMany(part => part.FileNames));
        var inputs = await AnnotateInputs.LoadAsync("annotate", request, [], fileNames, frame);
        var outcome = await frame.RunAsync(runner => AnnotationJob.RunAsync(inputs.Study, request.Settings, runner));
        WarnOfDoubts(outcome, request, inputs, frame.Terminal);

        var result = new AnnotateResult(
            request,
            inputs,
            outcome,
            new AnnotationTables(inputs.Features.Table, inputs.RowOfPeak, inputs.Study, outcome.Annotation),
            new AnnotateDetails(inputs).Of(outcome)
        );
        foreach (var (name, write) in Tables)
            result.Files.Add((name, stream => write(result, stream)));
        Summarise(result);
        foreach (var part in request.Parts)
            await part.FinishAsync(result, frame);
        frame.Publish(result.Files, result.Details);
        frame.SumUp([.. result.Summary]);
    }

    private static void WarnOfDoubts(AnnotationOutcome outcome, AnnotateRequest request, AnnotateInputs inputs, Terminal terminal)
    {
        if (!outcome.IsConverged)
        {
            var features = outcome.Annotation.Peaks.Count(peak => !peak.IsConverged);
            var compounds = outcome.Annotation.Compounds.Count(compound => !compound.Precision.IsConverged);
            var sweeps = outcome.Shards.Where(shard => !shard.IsConverged).Max(shard => shard.Sweeps);
            terminal.Warn(
                $"Some chains had not converged after up to {sweeps:N0} sweeps. "
                    + (
                        features + compounds > 0
                            ? $"{Terminal.Count(features, "feature")} and "
                                + $"{Terminal.Count(compounds, "compound")} have FALSE in their converged column. "
                            : "Every row has, but a shard's log weight has not. "
                    )
                    + "A higher --max-sweeps may settle them, and takes longer."
            );
        }

        if (outcome is not JointOutcome { Learned: var learned })
            return;
        var typical = learned.Intensity.Locate(inputs.Study.Peaks.LogIntensity[inputs.Study.Peaks.Count / 10]);
        var reachPpm = Math.Abs(learned.Mass.BiasPpm[learned.Mass.BiasPpm.Length / 2]) + (2.5 * typical.Read(learned.Mass.SpreadPpm));
        if (reachPpm > request.Settings.WindowPpm)
        {
            terminal.Warn(
                $"Mass errors reach about {reachPpm:0.#} ppm, beyond the search window of {request.Settings.WindowPpm} ppm. "
                    + "Raise --ppm, or true matches will be missed."
            );
        }
    }

    private static void Summarise(AnnotateResult result)
    {
        var outcome = result.Outcome;
        var (peaks, _, compounds) = result.Outcome.Annotation;
        var annotated = peaks.Count(peak => peak.IsCalled);
        var related = peaks.Count(peak => peak.Relation is not null);
        var sure = compounds.Count(compound => compound.Probability >= 0.9);
        var accepted = compounds.Count(compound => compound.QValue <= 0.05);
        result.Summary.Add(("Compounds", $"{sure:N0} with probability >= 0.9; {accepted:N0} at q <= 0.05"));
        result.Summary.Add(
            (
                "Features",
                $"{annotated:N0} annotated, {related:N0} grouped into unknown compounds, "
                    + $"{peaks.Length - annotated - related:N0} unexplained"
            )
        );
        if (result.Request.Settings.Model != ModelKind.Mass)
        {
            result.Summary.Add(
                (
                    "Chains",
                    $"{result.Request.Settings.Chains} per shard, {Terminal.Count(outcome.Shards.Length, "shard")}: "
                        + $"{(outcome.IsConverged ? "converged" : "NOT all converged")}"
                )
            );
        }
    }
}
