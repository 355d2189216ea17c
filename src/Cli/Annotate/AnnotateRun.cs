using Ionweave.Cli.Annotate.Flags;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Graphs;
using Ionweave.Formats.MetAssign;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Formats.Reactions;
using Ionweave.Formats.SpectralLibraries;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Modes;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Models.Pipelines;
using Ionweave.Inference.Spectra.Library;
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
        LibraryFindings.FileName,
        .. MzTabExport.FileNames,
        ReportPage.FileName,
    ];

    public static async Task RunAsync(AnnotateRequest request, OutputRequest wanted, JobFrame frame)
    {
        var settings = request.Settings;
        var inputs = await AnnotateInputs.LoadAsync("annotate", request, wanted.Settings(), FileNames, frame, wanted.SpectralLibraries);
        Study[] studies = [.. inputs.Modes.Select(mode => mode.Study)];
        var (outcome, pairs) = await frame.RunAsync(async runner =>
        {
            var annotating = AnnotateAsync(studies, inputs, settings, runner);
            var counting = studies[0].Connections is null ? null : inputs.Biochemistry.CountPairsAsync(studies[0].Formulas, runner);
            return (await annotating, counting is null ? (long?)null : await counting);
        });
        AnnotateSummary.WarnOfDoubts(outcome, wanted.CheckFdr is not null, inputs, frame.Terminal);

        var whole = outcome is BothModesOutcome both ? ModeFindings.WithStandardsTimes(both, frame.Terminal) : studies[0];
        var library = inputs.Libraries.IsEmpty
            ? null
            : await frame.RunAsync(runner => LibraryFindings.SearchAsync(inputs.Libraries, whole, outcome.Annotation, runner));
        outcome = outcome with { Annotation = ConfidenceLevels.Assign(whole, library?.Annotation ?? outcome.Annotation) };
        inputs = inputs with { Skipped = [.. inputs.Skipped, .. inputs.Libraries.Skipped] };

        var (result, samples, modes) = AnnotateResult.Of(inputs, outcome, pairs, request, frame);
        library?.AddTo(result, frame.Terminal);
        ConfidenceColumns.AddTo(result);
        var check = wanted.CheckFdr is { } kind ? await CheckFdrAsync(result, inputs, kind, settings, frame) : null;
        var graph = AddGraphAndFollowUp(result, wanted, inputs, (outcome as NetworkOutcome)?.Beliefs);
        var sources = CandidateSources.Of(frame.Inputs.Sources, request.Databases.Paths.Length == 0, frame.Record.Settings);
        MzTabExport.AddTo(result, wanted.MzTab is { } chosen ? chosen == Switch.On : null, Array.ConvertAll(inputs.Modes, ForMzTab));
        var report = new AnnotationReport(
            result,
            settings,
            modes,
            request.Databases.Paths,
            outcome.Shards,
            (outcome as JointOutcome)?.Learned.Mass,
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
            result.Details
        );
        frame.SumUp([.. result.Summary]);

        (MzTabMetadata, FeatureFile) ForMzTab(ModeInputs mode)
        {
            var table = mode.Table;
            var source = frame.Inputs.Sources.First(input => input.Role == "features" || input.Role == Words.Lower(table.Polarity)).Source;
            return (new(Application.Version, settings.Model, table.Polarity, source, sources, table.Cohort.Samples), mode.Features);
        }
    }

    private static async Task<AnnotationOutcome> AnnotateAsync(
        Study[] modes,
        AnnotateInputs inputs,
        AnnotationSettings settings,
        TaskRunner runner
    ) =>
        modes is [var positive, var negative]
            ? await BothModesJob.RunAsync(new ModePair(positive, negative, inputs.Samples!.Shared), settings, runner)
            : await AnnotationPipeline.RunAsync(modes[0], settings, runner);

    /// <summary>Annotates a second time, with decoys in the database. The results themselves never see one.</summary>
    private static async Task<FdrCheck?> CheckFdrAsync(
        AnnotationOutput result,
        AnnotateInputs inputs,
        DecoyKind kind,
        AnnotationSettings settings,
        JobFrame frame
    )
    {
        var ofModes = await frame.ReadAsync(() =>
            Array.ConvertAll(inputs.Modes, mode => Entrapment.Of(mode.Study, kind, CompoundLists.Suspected([]), settings.Seed))
        );
        var entrapment = ofModes[0];
        if (entrapment.DecoyCount == 0)
        {
            frame.Terminal.Warn(
                "No decoy exists for any formula of the database, so the q-values were not checked. Try the other kind of --check-fdr."
            );
            return null;
        }

        var studies = Array.ConvertAll(ofModes, mode => mode.Study);
        var outcome = await frame.RunAsync(runner => AnnotateAsync(studies, inputs, settings, runner.Within("decoys")));
        var check = entrapment.Check(outcome, result.Study, result.Annotation);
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
        var samples = inputs.Modes[0].Table.Cohort.Samples;
        var groups = SampleGroup.Of(
            (inputs.Samples?.Shared.Select(shared => samples[shared.Positive]) ?? samples).Select(sample => sample.Role)
        );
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
}
