using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cliques;

/// <summary>The raw runs in which <c>annotate</c> compares the elution profiles of co-eluting peaks.</summary>
internal sealed record ShapeFiles(TaskFile[] Files)
{
    /// <summary>Finds and hashes the files. Tasks read them, once the peaks are known.</summary>
    /// <param name="paths">Runs, folders of them or sample sheets.</param>
    public static ShapeFiles Find(string[] paths, InputLog inputs)
    {
        var found = new RunPaths();
        foreach (var path in paths)
            found.AddRaw(path, inputs.Notices);
        foreach (var (role, sheet) in found.Sheets)
            inputs.Read(role, sheet, _ => sheet);
        var files = TaskFile.OfAll(found.Runs.ConvertAll(run => run.Raw.Path));
        foreach (var (run, file) in found.Runs.Zip(files))
            inputs.Add(run.Raw.Role, file.Source());
        return new ShapeFiles(files);
    }

    public PeakBox[] Boxes(FeatureFile features, int[] rowOfPeak, Study study, double windowPpm)
    {
        if (
            new ShapeAverager(study.Peaks.RtSeconds, study.Instrument.CoElutionSeconds).PairCount
            is > SimilarityNetwork.MaxEdges
                and var pairs
        )
        {
            throw new InputException(
                $"{pairs:N0} pairs of features elute together, "
                    + $"and --raw compares at most {SimilarityNetwork.MaxEdges:N0}. Leave it out, or remove weak features."
            );
        }

        // The table's bounds hold for its own run, and there is no telling which of several that is.
        return ProfileReader.Boxes(features, rowOfPeak, windowPpm, Files.Length == 1 && ProfileReader.HasUsableBounds(features));
    }

    /// <summary>The runs that have scans of this polarity and fit the table.</summary>
    public static PackedProfiles[] Choose(ProfiledRun[] runs, string tablePath, FeatureFile features, Polarity polarity, INotices notices)
    {
        var own = Array.FindAll(runs, run => run.ScanSeconds.Length > 0);
        if (own.Length == 0)
        {
            notices.Warn($"No raw run has {Words.Lower(polarity)} scans, so that mode is annotated without peak shapes.");
            return [];
        }

        ProfileReader.WarnOfMismatches(tablePath, features, own, notices);
        return [.. own.Where(run => run.FitsAlignedTable).Select(run => run.Profiles)];
    }
}
