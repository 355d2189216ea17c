using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cliques;

/// <summary>What a task keeps of one raw run: the profiles of a table's rows, and the parts in which to search them.</summary>
/// <param name="Summary">Its path is the one that the file had when it was read.</param>
/// <param name="Table">The run's own table, with one intensity for each row; null under an aligned table.</param>
internal sealed record ProfiledRun(
    RawSummary Summary,
    double[] ScanSeconds,
    PackedProfiles Profiles,
    TimePart[] Parts,
    double WidthSeconds,
    OwnTable? Table,
    Notice[] Notices
)
{
    // A blank shows few of a study's features, but a run of another study shows fewer.
    private const double MinShareShown = 0.2;

    // A part of this size takes a fraction of a second, so that the last tasks of a cohort end together.
    private const int PeaksPerPart = 3000;

    public int Shown => Profiles.Count - Profiles.Heights.AsSpan().Count(0);

    public bool FitsAlignedTable => Shown >= MinShareShown * Profiles.Count;

    public static ProfiledRun UnderTable(
        TaskFile raw,
        PeakBox[] boxes,
        Polarity polarity,
        bool mayHaveDrifted,
        CancellationToken cancellation
    )
    {
        var collector = new ProfileCollector(boxes);
        var summary = RawFile.Read(raw, ProfileReader.Into(collector, polarity), cancellation);
        return Of(summary, collector.Finish(mayHaveDrifted), null, []);
    }

    public static ProfiledRun WithOwnTable(TaskFile raw, TaskFile table, MatchSettings settings, CancellationToken cancellation)
    {
        var file = table.Read();
        FeatureFile features;
        try
        {
            features = RunMatch.ReadTable(file, settings.Table);
        }
        catch (CompanionNeededException)
        {
            throw new InputException(
                $"{table.Path} takes its intensities from a second file, as an aligned table does. "
                    + "Name it alone, or give each run a table in one file."
            );
        }

        var match = RunMatch.Find(file, features, settings, onSpectrum => RawFile.Read(raw, onSpectrum, cancellation), canReadAgain: true);
        var found = match.Features.Table;
        float[] intensities = found.HasIntensities
            ? [.. Enumerable.Range(0, found.Count).Select(row => found.IntensitiesOf(row).ToArray().Average())]
            : Array.ConvertAll(match.Run.Profiles, profile => (float)profile.Height);
        var notices = new NoticeLog();
        notices.Add(file);
        var own = Run.Of(found with { Samples = [""], Intensities = intensities });
        return Of(match.Summary, match.Run, new OwnTable(own, Landmarks.Of(own)), notices.ToArray());
    }

    /// <summary>Under the path that the file has now.</summary>
    public ProfiledRun At(TaskFile raw) => this with { Summary = Summary with { Source = Summary.Source with { Path = raw.Path } } };

    private static ProfiledRun Of(RawSummary summary, RunProfiles run, OwnTable? table, Notice[] notices)
    {
        var packed = PackedProfiles.Of(run.Profiles);
        int[] shown = [.. Enumerable.Range(0, packed.Count).Where(packed.Shows)];
        var elutions = Array.ConvertAll(shown, row => packed.ElutionOf(row, run.ScanSeconds));

        // The usual width at half height, where each scan stands for the time until the next.
        var scanStep = run.ScanSeconds is [var first, .., var last] ? (last - first) / (run.ScanSeconds.Length - 1) : 0;
        var widthSeconds = elutions.Select(peak => peak.ToSeconds - peak.FromSeconds).MedianOfKnown() + scanStep;
        var parts = TimeParts.Cut(shown, elutions, PeaksPerPart, widthSeconds);
        return new ProfiledRun(summary, run.ScanSeconds, packed, parts, widthSeconds, table, notices);
    }
}

internal sealed record OwnTable(Run Run, Landmarks Landmarks);
