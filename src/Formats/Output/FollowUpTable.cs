using Ionweave.Inference.Studies.FollowUp;

namespace Ionweave.Formats.Output;

internal static class FollowUpTable
{
    public const string FileName = "followup.tsv";

    public static void Write(Stream stream, List<Suggestion> suggestions, AnnotationOutput result)
    {
        var (_, _, study, annotation, _) = result;
        const string Columns =
            "criterion rank score feature_id mz rt_seconds intensity formula name "
            + "adduct probability mass_only_probability rival_formula rival_probability";
        using var writer = new TableWriter(stream, [.. Columns.Split(' '), .. result.PolarityColumn]);
        foreach (var (criterion, rank, peak, score) in suggestions)
        {
            var calls = annotation.Peaks[peak].Calls;
            var best = calls[0];
            var candidate = study.Candidates[calls[0].Formula];
            var named = best.Instance < 0 ? candidate : annotation.Instances[best.Instance].LikeliestOf(candidate);
            writer.Text(criterion.ToString().ToLowerInvariant()).Number(rank).Number(score, 4);
            writer.Text(result.FeatureIds[peak]).Number(result.MeasuredMz[peak], 6).Number(study.Peaks.RtSeconds[peak], 3);
            writer.Number(study.Peaks.SampleCount > 0 ? Math.Exp(study.Peaks.LogIntensity[peak]) : double.NaN, 1);
            writer.Text(candidate.Formula.ToString()).Text(named.Compounds[0].Name).Text(study.Ions[best.Ion].Adduct.Name);
            writer.Number(best.Probability, 4).Number(best.MassOnlyProbability, 4);
            if (Array.FindIndex(calls, call => call.Formula != best.Formula) is >= 0 and var rival)
                writer.Text(study.Candidates[calls[rival].Formula].Formula.ToString()).Number(calls[rival].Probability, 4);
            else
                writer.Blank(2);
            result.WritePolarity(writer, peak).EndRow();
        }
    }
}
