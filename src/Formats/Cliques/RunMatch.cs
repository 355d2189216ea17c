using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Formats.Cliques;

/// <param name="Bounds">Null to decide by the table.</param>
internal sealed record MatchSettings(TableSettings Table, Polarity Polarity, double Ppm, PeakBounds? Bounds);

/// <summary>A feature table with its profiles in a raw run, by row.</summary>
internal sealed record RunMatch(FeatureFile Features, RawSummary Summary, RunProfiles Run, bool UsesBounds)
{
    /// <summary>Noise puts a point or two into many a box, so a feature counts only with more.</summary>
    private int Shown { get; } = Run.Profiles.Count(profile => profile.ScansSeen >= ShapeAverager.MinScans);

    private bool Fits => 2 * Shown >= Run.Profiles.Length;

    public static FeatureFile ReadTable(InputFile file, TableSettings settings) =>
        settings.Read(file) is { Times: GivenTimes.Real } features
            ? features
            : throw new InputException(
                $"{file.Path} has no retention times, and cliques are groups that elute together. Name the time column \"rt\"."
            );

    /// <summary>Unless the user has stated the unit of the table's times, the run settles it.</summary>
    /// <param name="read">Streams the run's spectra.</param>
    public static RunMatch Find(
        InputFile table,
        FeatureFile features,
        MatchSettings settings,
        Func<Action<Spectrum>, RawSummary> read,
        bool canReadAgain
    )
    {
        RequireBounds(table.Path, features, settings.Bounds);
        var match = Of(features, settings, read);
        if (!match.Fits && settings.Table.RtUnit is null && canReadAgain)
        {
            if (Of(InOtherUnit(table, features, settings.Table), settings, read) is { Fits: true } other)
                match = other;
        }

        ForgetDoubtOfUnit(table);
        return match.Fits
            ? match
            : throw new InputException(
                "The table does not seem to belong to the run. "
                    + $"{ProfileReader.Mismatch(table.Path, features, match.Summary, match.Shown)} "
                    + "Name the run that the table was picked from, and check --rt-unit, --ppm and --bounds."
            );
    }

    public static void RequireBounds(string path, FeatureFile features, PeakBounds? bounds)
    {
        if (bounds == PeakBounds.Table && features.Bounds is null)
            throw new InputException($"{path} has no columns such as rtmin and rtmax. Add them, or leave out --bounds table.");
    }

    public static FeatureFile InOtherUnit(InputFile table, FeatureFile features, TableSettings settings)
    {
        table.Warnings.Clear();
        table.Notes.Clear();
        var unit = features.Unit == TimeUnit.Seconds ? TimeUnit.Minutes : TimeUnit.Seconds;
        return (settings with { Features = settings.Features with { RtUnit = unit } }).Read(table) with { UnitBasis = "as the run shows" };
    }

    public static void ForgetDoubtOfUnit(InputFile table) =>
        table.Warnings.RemoveAll(warning => warning.Contains("--rt-unit", StringComparison.Ordinal));

    public void Tell(INotices notices, Polarity polarity)
    {
        var path = Summary.Source.Path;
        notices.Say(
            $"{path}: {Run.Spectra:N0} {Words.Lower(polarity)} MS1 "
                + $"spectra{(Summary.ProfileSpectra > 0 ? " (profile data, centroided here)" : "")}. "
                + (
                    Run.Spectra > Run.ScanSeconds.Length
                        ? "Their scan windows or drift bins are joined " + $"into {Run.ScanSeconds.Length:N0} scans. "
                        : ""
                )
                + (UsesBounds ? "Peak bounds are those of the table." : "Peak bounds were found around each apex.")
        );
        if (Features.Table.Ids.Where((_, row) => Run.Profiles[row].ScansSeen == 0).ToArray() is [_, ..] absent)
        {
            notices.Warn(
                $"{path} has no signal for {Words.Count(absent.Length, "feature")}: {InputException.QuoteFirst(3, absent)}. "
                    + "Each is a clique of its own."
            );
        }
    }

    private static RunMatch Of(FeatureFile features, MatchSettings settings, Func<Action<Spectrum>, RawSummary> read)
    {
        var useBounds = settings.Bounds is { } chosen ? chosen == PeakBounds.Table : ProfileReader.HasUsableBounds(features);
        var boxes = ProfileReader.Boxes(features, [.. Enumerable.Range(0, features.Table.Count)], settings.Ppm, useBounds);
        var (summary, run) = ProfileReader.Read(read, boxes, settings.Polarity);
        return new RunMatch(features, summary, run, !Array.TrueForAll(boxes, box => box.IsSearch));
    }
}
