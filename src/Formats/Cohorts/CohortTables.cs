using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cohorts;

/// <summary>The tables that describe a cohort's samples and their alignment.</summary>
internal static class CohortTables
{
    public const string SamplesName = "samples.tsv";
    public const string AlignedName = "aligned.tsv";
    public const string MapName = "feature_map.tsv";

    private const int CellsPerPart = 100_000;

    /// <summary>
    /// With about the seven digits that an intensity holds. Not detected is NA, so that statistics do not take it for a measured 0.
    /// </summary>
    public static void Intensities(this TableWriter writer, ReadOnlySpan<float> intensities)
    {
        foreach (var intensity in intensities)
        {
            if (intensity > 0)
            {
                writer.Number(
                    intensity,
                    intensity == MathF.Floor(intensity) ? 0 : Math.Clamp(6 - (int)MathF.Floor(MathF.Log10(intensity)), 0, 9)
                );
            }
            else
            {
                writer.Text("NA");
            }
        }
    }

    public static void WriteSamples(Stream stream, SampleSummary[] samples, bool showsDrift)
    {
        string[] driftColumns = showsDrift
            ? ["landmarks", "shift_seconds", "largest_shift_seconds", "shift_ppm", "scatter_seconds", "scatter_ppm"]
            : [];
        using var writer = new TableWriter(stream, ["sample", "file", "type", "group", "features", "total_intensity", .. driftColumns]);
        foreach (var summary in samples)
        {
            var ((name, path, role), features, total, drift) = summary;
            writer.Text(name).Text(path).Text(role.Kind.ToString().ToLowerInvariant()).Text(role.Group).Number(features).Number(total);
            if (drift is not null)
            {
                var (ppm, seconds) = drift.Matched > 0 ? drift.Scatter : new Scatter(double.NaN, double.NaN);
                writer
                    .Number(drift.Matched)
                    .Number(summary.ShiftSeconds, 2)
                    .Number(summary.LargestShiftSeconds, 2)
                    .Number(summary.ShiftPpm, 2)
                    .Number(seconds, 2)
                    .Number(ppm, 2);
            }
            else
            {
                writer.Blank(driftColumns.Length);
            }

            writer.EndRow();
        }
    }

    /// <param name="polarity">By row, in a study of both modes.</param>
    public static void WriteAligned(Stream stream, FeatureTable table, Func<int, string>? polarity = null)
    {
        string[] first = polarity is null ? [] : ["polarity"];
        using var writer = new TableWriter(stream, [.. first, "feature_id", "mz", "rt_seconds", .. table.Samples]);
        var rowsPerPart = 1 + (CellsPerPart / table.Samples.Length);
        writer.InParts((table.Count + rowsPerPart - 1) / rowsPerPart, (part, number) =>
        {
            for (var row = number * rowsPerPart; row < Math.Min(table.Count, (number + 1) * rowsPerPart); row++)
            {
                if (polarity is not null)
                    part.Text(polarity(row));
                part.Text(table.Ids[row]).Number(table.Mz[row], 6).Number(table.RtSeconds[row], 3).Intensities(table.IntensitiesOf(row));
                part.EndRow();
            }
        });
    }

    /// <param name="names">Of each run.</param>
    public static void WriteMap(Stream stream, Alignment alignment, string[] names, FeatureTable table)
    {
        using var writer = new TableWriter(stream, ["run", "run_feature_id", "feature_id", "corrected_mz", "corrected_rt_seconds"]);
        writer.InParts(alignment.Runs.Length, (part, r) =>
        {
            var run = alignment.Runs[r];
            var drift = alignment.Drifts[r];
            var ids = run.IdText();
            var row = 0;
            foreach (var id in ids.AsSpan().Split(Run.IdSeparator))
            {
                part.Text(names[r])
                    .Text(ids.AsSpan(id))
                    .Text(alignment.FeatureOf[r][row] is >= 0 and var feature ? table.Ids[feature] : "")
                    .Number(drift.CorrectMz(run.Mz[row], run.RtSeconds[row]), 6)
                    .Number(drift.CorrectSeconds(run.RtSeconds[row]), 2)
                    .EndRow();
                row++;
            }
        });
    }
}
