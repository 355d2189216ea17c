using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cliques;

/// <summary>The features that a cohort's consensus groups: those of its aligned table, or of the alignment of its runs' tables.</summary>
/// <param name="Alignment">Null under an aligned table.</param>
internal sealed record CohortFeatures(FeatureTable Table, Peaks Peaks, int[] RowOfPeak, Alignment? Alignment)
{
    public static CohortFeatures Of(FeatureTable aligned, ProfiledRun[] runs)
    {
        if (!aligned.HasIntensities)
        {
            float[] heights = [.. Enumerable.Range(0, aligned.Count).Select(row => runs.Average(run => run.Profiles.Heights[row]))];
            aligned = aligned with { Samples = ["height"], Intensities = heights };
        }

        return new CohortFeatures(aligned, Peaks.From(aligned, out var rowOfPeak), rowOfPeak, null);
    }

    public static CohortFeatures Of(Alignment alignment, RawRun[] runs, INotices notices)
    {
        if (runs.Where((_, r) => alignment.Drifts[r].Matched == 0).Select(run => run.Name).ToArray() is [_, ..] strays)
        {
            notices.Warn(
                $"These runs have too few features in common with the others to correct drift: {InputException.QuoteFirst(8, strays)}. "
                    + "Check that the method and polarity are the same."
            );
        }
        if (alignment.Features.Length == 0)
            throw new InputException("The runs' tables have no features in common. Name runs of one method and polarity.");
        if (alignment.Cells > Alignment.MaxCells)
        {
            throw new InputException(
                $"{alignment.Features.Length:N0} aligned features in {runs.Length:N0} runs are above the limit of "
                    + $"{Alignment.MaxCells:N0} intensities. Use fewer runs, or an aligned table with fewer features."
            );
        }

        notices.Say(
            $"Aligned into {Words.Count(alignment.Features.Length, "feature")}, "
                + $"within {alignment.Tolerances.Ppm:0.#} ppm and {alignment.Tolerances.Seconds:0.#} s."
                + (
                    alignment.LeftOut > 0
                        ? $" {alignment.LeftOut:N0} of the runs' features are in fewer than {Alignment.UsualMinRuns(runs.Length)} runs, "
                            + "and are left out."
                        : ""
                )
        );
        var table = alignment.ToTable(Array.ConvertAll(runs, run => run.Name));
        return new CohortFeatures(table, Peaks.From(table, out var rowOfPeak), rowOfPeak, alignment);
    }

    /// <summary>For each peak, its row in the table that the run was profiled by; -1 if that lacks it.</summary>
    public int[] RowsIn(int run)
    {
        if (Alignment is null)
            return RowOfPeak;
        var rowOfFeature = Arrays.Filled(Table.Count, -1);
        foreach (var (row, feature) in Alignment.FeatureOf[run].Index())
        {
            if (feature >= 0)
                rowOfFeature[feature] = row;
        }

        return rowOfFeature.At(RowOfPeak);
    }
}
