using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using static Ionweave.Formats.Output.Json;

namespace Ionweave.Cli.Inspect;

/// <summary>What <c>inspect</c> prints of each kind of file.</summary>
internal static class Facts
{
    private const int Examples = 10;

    public static JsonObject Of(FeatureFile file)
    {
        var table = file.Table;
        return new JsonObject
        {
            ["kind"] = "features",
            ["format"] = file.Layout,
            ["features"] = table.Count,
            ["samples"] = table.Samples.Length,
            ["rt_unit"] = file.Times == GivenTimes.Real ? TimeColumn.Symbol(file.Unit) : null,
            ["rt_unit_basis"] = file.Times == GivenTimes.Real ? file.UnitBasis : null,
            ["first_id"] = table.Ids[0],
            ["first_mz"] = table.Mz[0],
            ["first_rt_seconds"] = table.RtSeconds[0],
            ["first_sample"] = table.Samples.FirstOrDefault(),
            ["first_intensity"] = table.Intensities is [> 0 and var first, ..] ? first : null,
            ["mz_range"] = new JsonArray(table.Mz.Min(), table.Mz.Max()),
            ["rt_range_seconds"] = new JsonArray(table.RtSeconds.Min(), table.RtSeconds.Max()),
            ["detected_share"] =
                table.Samples.Length > 0
                    ? Math.Round(1 - ((double)table.Intensities.AsSpan().Count(0) / table.Intensities.Length), 4)
                    : null,
            ["spectra"] = file.Spectra.Sum(own => own.Length),
            ["has_bounds"] = file.Bounds is not null,
            ["columns"] = new JsonObject(file.Columns.Select(Entry)),
            ["other_file"] = file.Companion?.Path,
            ["sample_names"] = List(table.Samples, name => name),
            ["ignored_columns"] = List(file.UnusedColumns, column => column.Name),
            ["ignored_as"] = List(file.UnusedColumns, column => Words.Lower(column.Reason)),
            ["masses"] = file.Masses.Max() switch
            {
                MassKind.Mz => "mz",
                MassKind.Neutral => "neutral",
                _ => "unstated",
            },
            ["positive_features"] = file.Polarities.Count(polarity => polarity == Polarity.Positive),
            ["negative_features"] = file.Polarities.Count(polarity => polarity == Polarity.Negative),
            ["skipped_lines"] = List(file.Skipped, row => row.Line),
        };
    }

    public static JsonObject Of(Database database)
    {
        var first = database.Compounds is [var one, ..] ? one : null;
        return new JsonObject
        {
            ["kind"] = "database",
            ["format"] = database.Format,
            ["records"] = database.Entries + database.Skipped.Count,
            ["compounds"] = database.Entries,
            ["without_formula"] = database.NamedIons.Count,
            ["skipped"] = database.Skipped.Count,
            ["formulas"] = database.Compounds.DistinctBy(compound => compound.Formula).Count(),
            ["first_id"] = first?.Id ?? database.NamedIons[0].Id,
            ["first_name"] = first?.Name ?? database.NamedIons[0].Name,
            ["first_formula"] = first?.Formula.ToString(),
            ["with_rt"] = database.Compounds.Count(compound => compound.RtSeconds > 0) + database.NamedIons.Count,
            ["rt_unit"] = database.TimeUnit is { } claim ? TimeColumn.Symbol(claim.Unit) : null,
            ["rt_unit_basis"] = database.TimeUnit?.Basis,
            ["with_prior"] = database.Compounds.Count(compound => compound.Prior != 1),
            ["columns"] = new JsonObject(database.Columns.DistinctBy(column => column.Role).Select(Entry)),
            ["ignored_columns"] = List(database.UnusedColumns, name => name),
            ["reduced"] = database.Reduced.Count,
            ["reduced_examples"] = List(database.Reduced.Distinct().Take(Examples), row => $"{row.Name}: {row.Written} -> {row.Neutral}"),
            ["skipped_reasons"] = List(
                database.Skipped.GroupBy(row => row.Reason).OrderByDescending(rows => rows.Count()).Take(Examples),
                rows => new JsonObject
                {
                    ["reason"] = rows.Key,
                    ["rows"] = rows.Count(),
                    ["first_line"] = rows.First().Line,
                }
            ),
        };
    }

    public static JsonObject Of(RawSummary raw) =>
        new()
        {
            ["kind"] = "raw",
            ["format"] = raw.Format,
            ["ms1_spectra"] = raw.Ms1Spectra,
            ["points"] = raw.Points,
            ["sum_intensity"] = Finite(raw.SumIntensity),
            ["positive_spectra"] = raw.PositiveSpectra,
            ["negative_spectra"] = raw.NegativeSpectra,
            ["profile_spectra"] = raw.ProfileSpectra,
            ["other_spectra"] = raw.OtherSpectra,
            ["rt_range_seconds"] = new JsonArray(Finite(raw.FirstRtSeconds), Finite(raw.LastRtSeconds)),
        };

    /// <summary>For a feature table with formulas, which --db takes too.</summary>
    public static JsonObject Beside(JsonObject features, Database database)
    {
        features["also_reads_as"] = "database";
        features["compounds"] = database.Entries;
        features["skipped"] = database.Skipped.Count;
        return features;
    }

    private static KeyValuePair<string, JsonNode?> Entry((string Role, string Name) column) => new(column.Role, column.Name);

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
