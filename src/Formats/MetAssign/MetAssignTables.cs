using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.MetAssign;

namespace Ionweave.Formats.MetAssign;

/// <summary>The figures that are particular to the <c>metassign</c> model.</summary>
internal sealed class MetAssignTables(FeatureTable table, int[] rowOfPeak, Study study, MetAssignResult result)
{
    public const string PeaksName = "metassign-peaks.tsv";
    public const string SupportName = "metassign-support.tsv";

    private const int Decimals = 6;

    public void WritePeaks(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            ["feature_id", "formula", "adduct", "isotopologue", "prior", "posterior", "filtered", "ppm_error", "name"]
        );
        foreach (var peak in Enumerable.Range(0, rowOfPeak.Length).OrderBy(peak => rowOfPeak[peak]))
        {
            foreach (var (position, prior, posterior, filtered) in result.Assignments[peak])
            {
                var candidate = study.Candidates[position.Formula];
                writer
                    .Text(table.Ids[rowOfPeak[peak]])
                    .Text(candidate.Formula.ToString())
                    .Text(study.Ions[position.Ion].Adduct.Name)
                    .Text(position.Isotopologue.ToString())
                    .Number(prior, Decimals)
                    .Number(posterior, Decimals)
                    .Number(filtered, Decimals)
                    .Number(MzIndex.ErrorPpm(study.Peaks.Mz[peak], position.TheoreticalMz), 2)
                    .Text(candidate.Compounds[0].Name)
                    .EndRow();
            }
        }
    }

    public void WriteSupport(Stream stream)
    {
        var levels = Enumerable.Range(1, MetAssignSettings.Levels).Select(level => $"level_{level}");
        using var writer = new TableWriter(stream, ["formula", "name", "probability", .. levels]);
        foreach (var (formula, atLevel) in result.Supports)
        {
            var candidate = study.Candidates[formula];
            writer.Text(candidate.Formula.ToString()).Text(candidate.Compounds[0].Name).Number(atLevel.Average(), Decimals);
            foreach (var probability in atLevel)
                writer.Number(probability, Decimals);
            writer.EndRow();
        }
    }
}
