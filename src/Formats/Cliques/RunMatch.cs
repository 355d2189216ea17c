using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Formats.Cliques;

/// <summary>A feature table with its profiles in a raw run, by row.</summary>
internal sealed record RunMatch(FeatureFile Features, RawSummary Summary, RunProfiles Run, bool UsesBounds)
{
    /// <summary>Noise puts a point or two into many a box, so a feature counts only with more.</summary>
    private int Shown { get; } = Run.Profiles.Count(profile => profile.ScansSeen >= ShapeAverager.MinScans);

    private bool Fits => 2 * Shown >= Run.Profiles.Length;

    /// <summary>Unless the user has stated the unit of the table's times, the run settles it.</summary>
    public static RunMatch Find(CliquesRequest request, InputFile table, FeatureFile features, CancellationToken cancellation)
    {
        if (request.Bounds == PeakBounds.Table && features.Bounds is null)
            throw new InputException($"{request.Features} has no columns such as rtmin and rtmax. Add them, or leave out --bounds table.");
        var match = Of(request, features, cancellation);
        if (!match.Fits && request.Table.RtUnit is null && RawFormat.IsRaw(request.Raw!))
        {
            table.Warnings.Clear();
            table.Notes.Clear();
            var unit = features.Unit == TimeUnit.Seconds ? TimeUnit.Minutes : TimeUnit.Seconds;
            var converted = (request.Table with { Features = request.Table.Features with { RtUnit = unit } }).Read(table);
            if (Of(request, converted with { UnitBasis = "as the run shows" }, cancellation) is { Fits: true } other)
                match = other;
        }

        table.Warnings.RemoveAll(warning => warning.Contains("--rt-unit", StringComparison.Ordinal));
        return match.Fits
            ? match
            : throw new InputException(
                "The table does not seem to belong to the run. "
                    + $"{ProfileReader.Mismatch(request.Features, features, match.Summary, match.Shown)} "
                    + "Name the run that the table was picked from, and check --rt-unit, --ppm and --bounds."
            );
    }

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

    private static RunMatch Of(CliquesRequest request, FeatureFile features, CancellationToken cancellation)
    {
        var useBounds = request.Bounds is { } chosen ? chosen == PeakBounds.Table : ProfileReader.HasUsableBounds(features);
        var boxes = ProfileReader.Boxes(features, [.. Enumerable.Range(0, features.Table.Count)], request.Settings.Ppm, useBounds);
        var (summary, run) = ProfileReader.Read(request.Raw!, boxes, request.Polarity, cancellation);
        return new RunMatch(features, summary, run, !Array.TrueForAll(boxes, box => box.IsSearch));
    }
}
