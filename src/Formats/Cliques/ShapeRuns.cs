using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cliques;

/// <summary>Compares the elution profiles of co-eluting peaks in raw runs, as evidence for the joint model.</summary>
internal sealed class ShapeRuns(string[] paths, CohortRequest request)
{
    // A blank shows few of a study's features, but a run of another study shows fewer.
    private const double MinShareShown = 0.2;

    /// <summary>The peaks may not be known yet, but a faulty run should be refused before the folder is claimed.</summary>
    public void Check(InputLog inputs)
    {
        foreach (var path in paths)
        {
            var summary = RawFile.Read(path);
            ProfileReader.RequireScans(summary, request.Polarity);
            if (!RawFormat.IsRaw(path))
                throw new InputException($"{path} can be read only once, and annotate reads a run twice. Save it as a file first.");
            inputs.Add("raw", summary.Source);
        }
    }

    public PeakShapes Compare(FeatureFile features, int[] rowOfPeak, Study study, INotices notices)
    {
        const string Cure = "Name the runs that the table was picked from, and check --rt-unit and --ppm.";

        var peaks = study.Peaks;
        var averager = new ShapeAverager(peaks.RtSeconds, study.Instrument.CoElutionSeconds);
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
            rowOfPeak,
            request.WindowPpm,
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
        mismatches.ForEach(mismatch => notices.Warn($"{mismatch} That run is not used."));
        var shapes = averager.Finish();
        notices.Say(
            $"{Words.Count(paths.Length - mismatches.Count, "raw run")}: "
                + $"peak shapes for {shapes.HasProfile.Count(has => has):N0} of {Words.Count(peaks.Count, "feature")}."
        );
        return shapes;
    }
}
