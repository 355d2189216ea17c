using System.Text.Json.Nodes;
using Ionweave.Cli.Annotate.Flags;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Graphs;
using Ionweave.Formats.MetAssign;
using Ionweave.Formats.Output;
using Ionweave.Formats.Reactions;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Inference.Studies.FollowUp;
using Ionweave.Reports.Annotations;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Annotate;

/// <summary>One <c>annotate</c> from files to files: read, run the model, add the further results, write, and sum up.</summary>
internal static class AnnotateRun
{
    private static readonly (string Name, Action<AnnotationOutput, Stream> Write)[] Tables =
    [
        ("features.tsv", (result, stream) => result.Tables.WriteFeatures(stream)),
        ("annotations.tsv", (result, stream) => result.Tables.WriteAnnotations(stream)),
        ("compounds.tsv", (result, stream) => result.Tables.WriteCompounds(stream)),
        ("instances.tsv", (result, stream) => result.Tables.WriteInstances(stream)),
    ];

    private static readonly string[] FileNames =
    [
        .. Tables.Select(table => table.Name),
        AnnotationOutput.SkippedName,
        .. Cohort.FileNames,
        MetAssignTables.PeaksName,
        MetAssignTables.SupportName,
        ConnectionSource.FileName,
        DecoyTables.CheckName,
        GraphExport.GraphMlName,
        GraphExport.JsonName,
        DifferenceTable.FileName,
        FollowUpTable.FileName,
        MzTabWriter.FileName,
        ReportPage.FileName,
    ];

    public static async Task RunAsync(AnnotateRequest request, OutputRequest wanted, JobFrame frame)
    {
        var settings = request.Settings;
        var inputs = await AnnotateInputs.LoadAsync("annotate", request, wanted.Settings(), FileNames, frame);
        var outcome = await frame.RunAsync(runner => AnnotationJob.RunAsync(inputs.Study, settings, runner));
        WarnOfDoubts(outcome, wanted.CheckFdr is not null, inputs, frame.Terminal);

        var details = new AnnotateDetails(inputs).Of(outcome);
        var result = new AnnotationOutput(inputs.Features, inputs.RowOfPeak, inputs.Study, outcome.Annotation, details);
        Summarise(result, outcome, settings);
        var samples = inputs.Cohort.AddTo(result, inputs.Alignment);
        AddModelResults(result, inputs, outcome);
        var check = wanted.CheckFdr is { } kind ? await CheckFdrAsync(result, kind, settings, frame) : null;
        var graph = AddGraphAndFollowUp(result, wanted, inputs, (outcome as NetworkOutcome)?.Beliefs);
        var sources = CandidateSources.Of(frame.Inputs.Sources, request.Databases.Paths.Length == 0, frame.Record.Settings);
        var features = frame.Inputs.Sources.First(input => input.Role == "features").Source;
        var metadata = new MzTabMetadata(Application.Version, settings.Model, request.Polarity, features, sources, inputs.Cohort.Samples);
        MzTabExport.AddTo(result, wanted.MzTab is { } chosen ? chosen == Switch.On : null, metadata);
        var mass = (outcome as JointOutcome)?.Learned.Mass;
        var report = new AnnotationReport(
            result,
            settings,
            request.Polarity,
            request.Databases.Paths,
            outcome.Shards,
            mass,
            samples,
            graph,
            check
        );
        frame.Publish(
            [
                .. Tables.Select(table => (table.Name, (Action<Stream>)(stream => table.Write(result, stream)))),
                .. result.Files,
                frame.Report(report),
            ],
            details
        );
        frame.SumUp([.. result.Summary]);
    }

    private static void AddModelResults(AnnotationOutput result, AnnotateInputs inputs, AnnotationOutcome outcome)
    {
        result.Files.Add((AnnotationOutput.SkippedName, stream => AnnotationTables.WriteSkipped(stream, inputs.Skipped)));
        if (inputs.Study.PeakShapes is { } shapes)
        {
            result.Details["peak_shapes"] = new JsonObject
            {
                ["features"] = shapes.HasProfile.Count(has => has),
                ["pairs"] = shapes.Pairs.Length,
            };
        }

        if (outcome is MetAssignOutcome metAssign)
        {
            var tables = new MetAssignTables(inputs.Features.Table, inputs.RowOfPeak, inputs.Study, metAssign.Result);
            result.Files.Add((MetAssignTables.PeaksName, tables.WritePeaks));
            result.Files.Add((MetAssignTables.SupportName, tables.WriteSupport));
        }

        inputs.Connections.AddTo(result, inputs.Biochemistry, (outcome as NetworkOutcome)?.Beliefs);
        inputs.Retention?.AddTo(result);
        inputs.Named?.AddTo(result);
    }

    private static async Task<FdrCheck?> CheckFdrAsync(AnnotationOutput result, DecoyKind kind, AnnotationSettings settings, JobFrame frame)
    {
        var entrapment = await frame.ReadAsync(() => Entrapment.Of(result.Study, kind, CompoundLists.Suspected([]), settings.Seed));
        if (entrapment.DecoyCount == 0)
        {
            frame.Terminal.Warn(
                "No decoy exists for any formula of the database, so the q-values were not checked. Try the other kind of --check-fdr."
            );
            return null;
        }

        var check = await frame.RunAsync(runner => FdrCheckJob.RunAsync(entrapment, result.Study, result.Annotation, settings, runner));
        DecoyTables.AddCheck(result, check, frame.Terminal);
        return check;
    }

    /// <param name="drawn">The beliefs of a model that kept its draws; null under any other.</param>
    private static FeatureGraph? AddGraphAndFollowUp(
        AnnotationOutput result,
        OutputRequest wanted,
        AnnotateInputs inputs,
        Belief[][]? drawn
    )
    {
        if (wanted is { GraphNodes: 0, FollowUp: 0 })
            return null;
        var (_, _, study, annotation, _) = result;
        var beliefs = drawn ?? Belief.Of(annotation);
        var groups = SampleGroup.Of(inputs.Cohort.Samples.Select(sample => sample.Role));
        var graph =
            wanted.GraphNodes == 0
                ? null
                : FeatureGraph.Of(study, annotation, beliefs, inputs.Biochemistry, wanted.GraphNodes, wanted.MinCorrelation, groups);
        if (graph is not null)
            GraphExport.AddTo(result, graph, groups);
        if (wanted.FollowUp > 0)
        {
            var suggestions = FollowUpList.Of(annotation, beliefs, drawn is null ? null : study.Connections, wanted.FollowUp);
            result.Files.Add((FollowUpTable.FileName, stream => FollowUpTable.Write(stream, suggestions, result)));
        }

        return graph;
    }

    private static void WarnOfDoubts(AnnotationOutcome outcome, bool isChecked, AnnotateInputs inputs, Terminal terminal)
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
                            ? $"{Words.Count(features, "feature")} and "
                                + $"{Words.Count(compounds, "compound")} have FALSE in their converged column. "
                            : "Every row has, but a shard's log weight has not. "
                    )
                    + "A higher --max-sweeps may settle them, and takes longer."
            );
        }

        if (outcome is JointOutcome joint)
            TableFindings.WarnOfLimits(inputs.Study, joint, isChecked, terminal);
    }

    private static void Summarise(AnnotationOutput result, AnnotationOutcome outcome, AnnotationSettings settings)
    {
        var (peaks, _, compounds) = result.Annotation;
        var annotated = peaks.Count(peak => peak.IsCalled);
        var related = peaks.Count(peak => peak.Relation is { IsCompound: true });
        var artefacts = peaks.Count(peak => peak.Relation is { IsCompound: false });
        var sure = compounds.Count(compound => compound.Probability >= 0.9);
        var accepted = compounds.Count(compound => compound.QValue <= 0.05);
        result.Summary.Add(("Compounds", $"{sure:N0} with probability >= 0.9; {accepted:N0} at q <= 0.05"));
        result.Summary.Add(
            (
                "Features",
                $"{annotated:N0} annotated, {related:N0} grouped into unknown compounds, "
                    + (artefacts > 0 ? $"{artefacts:N0} in clusters and side peaks, " : "")
                    + $"{peaks.Length - annotated - related - artefacts:N0} unexplained"
            )
        );
        result.Summary.Add(("Made of", new Composition(result).ToString()));
        if (settings.Model != ModelKind.Mass)
        {
            result.Summary.Add(
                (
                    "Chains",
                    $"{settings.Chains} per shard, {Words.Count(outcome.Shards.Length, "shard")}: "
                        + $"{(outcome.IsConverged ? "converged" : "NOT all converged")}"
                )
            );
        }
    }
}
