using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Spectra;

/// <summary>What became of the spectra of one file in one mode.</summary>
/// <param name="File">Null for the table's own column.</param>
/// <param name="Spectra">Those that may be of this mode.</param>
internal sealed record SpectraSource(SpectraSummary? File, int Spectra, int ById, int ByPosition, double ReachPpm, double ReachSeconds)
{
    public int Unlinked => Spectra - ById - ByPosition;

    public static SpectraSource OfColumn(int spectra) => new(null, spectra, spectra, 0, 0, 0);

    public static SpectraSource Of(SpectraSummary file, SpectrumLinks links) =>
        new(file, links.PeakOf.Length, links.ById, links.ByPosition, links.Mass.Reach, links.Time.Reach);

    public override string ToString() =>
        File is null
            ? $"The table's own column holds {LinkedSpectra.Count(Spectra)}."
            : $"{File.Source.Path}: {LinkedSpectra.Count(Spectra)}, of which {ById:N0} link by id, {ByPosition:N0} by m/z and time"
                + (ByPosition > 0 ? $" (within {ReachPpm:0} ppm and {ReachSeconds:0} s)" : "")
                + $" and {Unlinked:N0} to nothing."
                + (File.Spectra > Spectra ? $" Another {File.Spectra - Spectra:N0} are of the other mode." : "")
                + (File.LeftOut.Count > 0 ? $" Left out: {File.LeftOutText}." : "");

    public JsonObject Describe() =>
        new()
        {
            ["path"] = File?.Source.Path,
            ["format"] = File?.Format ?? "column",
            ["spectra"] = Spectra,
            ["linked_by_id"] = ById,
            ["linked_by_mz_and_time"] = ByPosition,
            ["unlinked"] = Unlinked,
            ["other_mode"] = File?.Spectra - Spectra ?? 0,
            ["left_out"] = File?.LeftOut.Values.Sum() ?? 0,
            ["window_ppm"] = ByPosition > 0 ? Json.Rounded(ReachPpm) : null,
            ["window_seconds"] = ByPosition > 0 ? Json.Rounded(ReachSeconds) : null,
        };
}

/// <summary>The spectra of one mode's features, and where they came from.</summary>
internal sealed record LinkedSpectra(PeakSpectra Spectra, SpectraSource[] Sources)
{
    public static string Count(int spectra) => $"{spectra:N0} MS/MS {(spectra == 1 ? "spectrum" : "spectra")}";

    public void AddTo(AnnotationOutput result)
    {
        var features = Spectra.OfPeak.Count(spectrum => spectrum is not null);
        var unlinked = Sources.Sum(source => source.Unlinked);
        var linked = Sources.Sum(source => source.Spectra) - unlinked;
        result.Summary.Add(("Spectra", $"{linked:N0} linked to {Words.Count(features, "feature")}; {unlinked:N0} link to nothing"));
        result.Details["spectra"] = new JsonObject
        {
            ["linked"] = linked,
            ["unlinked"] = unlinked,
            ["features"] = features,
            ["fragment_tolerance_ppm"] = Spectra.TolerancePpm,
            ["sources"] = Json.List(Sources, source => source.Describe()),
        };
    }
}
