using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Formats.Cohorts;

/// <summary>The tables that describe a cohort's samples and their alignment.</summary>
internal static class CohortTables
{
    public const string SamplesName = "samples.tsv";
    public const string AlignedName = "aligned.tsv";
    public const string MapName = "feature_map.tsv";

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
}
