using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Data;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>Compares the elution profiles of co-eluting peaks in the raw runs, as evidence for the joint model.</summary>
internal sealed class PeakShapePart : AnnotatePart
{
    // A blank shows few of a study's features, but a run of another study shows fewer.
    private const double MinShareShown = 0.2;

    private readonly Option<string[]> raw = new("--raw")
    {
        Description = "An mzML or mzXML run of the table, whose peak shapes help to tell which features belong together. May be repeated.",
        HelpName = "FILE",
    };
    private string[] paths = [];

    public override IEnumerable<Option> Flags => [raw];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        paths = parsed.GetValue(raw) ?? [];
        return paths.Length == 0 || settings.Model == ModelKind.Joint
            ? settings
            : throw new InputException(
                $"--raw applies to the joint model, and not to {Options.Lower(settings.Model)}. Leave out one of the two."
            );
    }

    /// <summary>The peaks may not be known yet, but a faulty run should be refused before the folder is claimed.</summary>
    public override void Read(AnnotateRequest request, JobFrame frame)
    {
        foreach (var path in paths)
        {
            var summary = RawFile.Read(path);
            ProfileReader.RequireScans(summary, request.Polarity);
            if (!RawFormat.IsRaw(path))
                throw new InputException($"{path} can be read only once, and annotate reads a run twice. Save it as a file first.");
            frame.Inputs.Add("raw", summary.Source);
        }
    }

    public override async Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame) =>
        paths.Length == 0
            ? inputs.Study
            : inputs.Study with
            {
                PeakShapes = await frame.ReadAsync(() => Compare(request, inputs, frame.Terminal)),
            };

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (result.Inputs.Study.PeakShapes is { } shapes)
        {
            result.Details["peak_shapes"] = new JsonObject
            {
                ["features"] = shapes.HasProfile.Count(has => has),
                ["pairs"] = shapes.Pairs.Length,
            };
        }
        return Task.CompletedTask;
    }

    private PeakShapes Compare(AnnotateRequest request, AnnotateInputs inputs, Terminal terminal)
    {
        const string Cure = "Name the runs that the table was picked from, and check --rt-unit and --ppm.";
        var features = inputs.Features;
        var peaks = inputs.Study.Peaks;
        var averager = new ShapeAverager(peaks.RtSeconds, inputs.Study.Instrument.CoElutionSeconds);
        if (averager.PairCount > SimilarityNetwork.MaxEdges)
        {
            throw new InputException(
                $"{averager.PairCount:N0} pairs of features elute together, "
                    + $"and --raw compares at most {SimilarityNetwork.MaxEdges:N0}. Leave it out, or remove weak features."
            );
        }

        // The table's bounds hold for its own run, and there is no telling which of several that is.
        var boxes = ProfileReader.Boxes(
            features,
            inputs.RowOfPeak,
            request.Settings.WindowPpm,
            paths.Length == 1 && ProfileReader.HasUsableBounds(features)
        );
        var mismatches = new List<string>();
        foreach (var path in paths)
        {
            var (summary, run) = ProfileReader.Read(path, boxes, request.Polarity);
            var shown = run.Profiles.Count(profile => profile.ScansSeen >= ShapeAverager.MinScans);
            if (shown < MinShareShown * peaks.Count)
                mismatches.Add(ProfileReader.Mismatch(request.Features[0], features, summary, shown));
            else
                averager.Add(run.Profiles);
        }

        if (mismatches.Count == paths.Length)
            throw new InputException($"The table does not seem to belong to the run. {mismatches[0]} {Cure}");
        mismatches.ForEach(mismatch => terminal.Warn($"{mismatch} That run is not used."));
        var shapes = averager.Finish();
        terminal.Say(
            $"{Terminal.Count(paths.Length - mismatches.Count, "raw run")}: "
                + $"peak shapes for {shapes.HasProfile.Count(has => has):N0} of {Terminal.Count(peaks.Count, "feature")}."
        );
        return shapes;
    }
}
