using System.Text.Json.Nodes;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.MetAssign;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Modes;
using Ionweave.Inference.Models.Pipelines;
using Ionweave.Inference.Numerics;

namespace Ionweave.Cli.Annotate;

/// <summary>A model's outcome, with all that the inputs add to it, as one result whether the study has one mode or both.</summary>
/// <param name="Samples">Null for a lone sample in one mode.</param>
/// <param name="Modes">Null with one mode.</param>
internal sealed record AnnotateResult(AnnotationOutput Output, SampleFindings? Samples, ModeFindings? Modes)
{
    /// <param name="formulaPairs">That are connected; null if the model does not use them.</param>
    public static AnnotateResult Of(
        AnnotateInputs inputs,
        AnnotationOutcome outcome,
        long? formulaPairs,
        AnnotateRequest request,
        IFileTasks tasks
    )
    {
        var both = outcome as BothModesOutcome;
        var outcomes = both?.OfMode ?? [outcome];
        AnnotationOutput[] outputs =
        [
            .. inputs.Modes.Zip(outcomes, (mode, own) =>
                new AnnotationOutput(
                    mode.Features,
                    mode.RowOfPeak,
                    mode.Study,
                    own.Annotation,
                    AnnotationDetails.Of(mode.Features, mode.Study, own)
                )
            ),
        ];
        var cohort = inputs.Modes[0].Table.Cohort;
        var hasSamples = inputs.Samples is { Samples.Length: > 0 } || cohort.Samples.Length > 1 || cohort.Files.HasSheet;
        var showsDrift = Array.Exists(inputs.Modes, mode => mode.Table.Alignment is not null);
        SampleFindings[] ofSamples = hasSamples
            ?
            [
                .. inputs.Modes.Zip(outputs, (mode, output) =>
                    CohortResults.AddTo(output, mode.Table.Cohort, mode.Table.Alignment, showsDrift, tasks)
                ),
            ]
            : [];
        foreach (var (mode, output, own) in inputs.Modes.Zip(outputs, outcomes))
            AddOwn(output, mode, own, inputs, formulaPairs);

        var findings = both is null ? null : new ModeFindings(both);
        var whole = both is null ? outputs[0] : BothModesOutput.Of(outputs, inputs.Samples!, both, tasks);
        whole.Summary.InsertRange(0, AnnotateSummary.Lines(whole, outcome, request.Settings));
        whole.Details["skipped_database_rows"] = inputs.Skipped.Length;
        whole.Files.Add((AnnotationOutput.SkippedName, stream => AnnotationTables.WriteSkipped(stream, inputs.Skipped)));
        inputs.Retention?.AddTo(whole);
        findings?.AddTo(whole, outputs);
        if (!hasSamples)
            return new AnnotateResult(whole, null, findings);

        var samples = new SampleFindings(
            Arrays.Join(ofSamples, mode => mode.Quality),
            both is null ? ofSamples[0].Summaries : [.. inputs.Modes.Zip(ofSamples).SelectMany(NamedByMode)]
        );
        new SampleResults(samples.Quality, inputs.Samples?.Samples ?? cohort.Samples, cohort.Request.BlankRatio).AddTo(whole, both?.Link);
        return new AnnotateResult(whole, samples, findings);
    }

    private static IEnumerable<SampleSummary> NamedByMode((ModeInputs Mode, SampleFindings Findings) side) =>
        side.Findings.Summaries.Select(summary =>
            summary with
            {
                Sample = summary.Sample with { Name = $"{summary.Sample.Name} ({Words.Lower(side.Mode.Table.Polarity)})" },
            }
        );

    /// <summary>What belongs to one mode, in its own numbering.</summary>
    private static void AddOwn(
        AnnotationOutput result,
        ModeInputs mode,
        AnnotationOutcome outcome,
        AnnotateInputs inputs,
        long? formulaPairs
    )
    {
        if (mode.Study.PeakShapes is { } shapes)
        {
            result.Details["peak_shapes"] = new JsonObject
            {
                ["features"] = shapes.HasProfile.Count(has => has),
                ["pairs"] = shapes.Pairs.Length,
            };
        }

        if (outcome is MetAssignOutcome metAssign)
        {
            var tables = new MetAssignTables(mode.Features.Table, mode.RowOfPeak, mode.Study, metAssign.Result);
            result.Files.Add((MetAssignTables.PeaksName, tables.WritePeaks));
            result.Files.Add((MetAssignTables.SupportName, tables.WriteSupport));
        }

        inputs.Connections.AddTo(result, inputs.Biochemistry, formulaPairs, (outcome as NetworkOutcome)?.Beliefs);
        mode.Spectra?.AddTo(result);
        mode.Named?.AddTo(result);
    }
}
