using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Formats.Cohorts;

/// <param name="Quality">By row of the annotated table.</param>
internal sealed record SampleFindings(FeatureQuality[] Quality, SampleSummary[] Summaries);

/// <summary>Reports on one mode's table sample by sample.</summary>
internal static class CohortResults
{
    /// <param name="showsDrift">Whether the table of samples has the columns of drift, as it must if either mode was aligned.</param>
    public static SampleFindings AddTo(AnnotationOutput result, Cohort cohort, Alignment? alignment, bool showsDrift, IFileTasks tasks)
    {
        var table = result.Features.Table;
        var samples = cohort.Samples;
        var summaries = SampleSummary.Of(samples, table, alignment);
        result.Files.Add((CohortTables.SamplesName, stream => CohortTables.WriteSamples(stream, summaries, showsDrift)));
        if (alignment is not null)
            ReportAlignment(result, cohort, alignment, tasks);
        var roles = Array.ConvertAll(samples, sample => sample.Role);
        return new SampleFindings(FeatureQuality.Of(table, roles, cohort.Request.BlankRatio), summaries);
    }

    private static void ReportAlignment(AnnotationOutput result, Cohort cohort, Alignment alignment, IFileTasks tasks)
    {
        var table = result.Features.Table;
        var names = Array.ConvertAll(cohort.Files.Samples, samples => samples is [var only] ? only.Name : samples[0].Path);
        result.Files.Add((CohortTables.AlignedName, stream => AlignedRows.WriteAll(stream, table, tasks)));
        result.Files.Add((CohortTables.MapName, stream => MapRows.WriteAll(stream, alignment, names, tasks)));
        result.Details["alignment"] = new JsonObject
        {
            ["runs"] = alignment.Runs.Length,
            ["uncorrected_runs"] = alignment.Drifts.Count(drift => drift.Matched == 0),
            ["tolerance_ppm"] = Json.Rounded(alignment.Tolerances.Ppm),
            ["tolerance_seconds"] = Json.Rounded(alignment.Tolerances.Seconds),
            ["wide_tolerance_seconds"] = Json.Rounded(alignment.Tolerances.WideSeconds),
            ["run_features"] = alignment.Runs.Sum(run => (long)run.Count),
            ["run_features_left_out"] = alignment.LeftOut,
        };
    }
}
