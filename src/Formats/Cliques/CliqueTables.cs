using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Consensus;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cliques;

/// <summary>The result tables of <c>cliques</c>.</summary>
/// <param name="Ids">For each peak.</param>
/// <param name="Votes">Null for one run.</param>
internal sealed record CliqueTables(string[] Ids, int[] RowOfPeak, Peaks Peaks, CliqueResult Result, Votes? Votes = null)
{
    public const string CliquesName = "cliques.tsv";
    public const string MassesName = "masses.tsv";
    public const int PeaksPerPart = 1000;

    /// <summary>The monoisotopic peaks of each neutral mass that two or more adducts support at rank 1.</summary>
    public int[][] Compounds { get; } = Result.Compounds();

    public string AdductOf(Reading reading) => reading.Ion < 0 ? "" : Result.Model.Ions[reading.Ion].Adduct.Name;

    /// <summary>With the clique's strongest peak. NaN in a cohort whose best runs for the clique do not show both.</summary>
    public double CosineOf(int peak) =>
        Votes is not null && Result.Peaks[peak].Cosine == new Link(0, 0).Cosine ? double.NaN : Result.Peaks[peak].Cosine;

    /// <summary>Of the link with the clique's strongest peak. NaN if no run shows both.</summary>
    public double SupportOf(int peak) => Votes!.Between(peak, Result.Cliques[Result.Peaks[peak].Clique].Peaks[0]).Share;

    /// <summary>One row for each feature and rank, in the order of the feature table.</summary>
    public void WriteCliques(Stream stream)
    {
        using var table = new TableWriter(
            stream,
            (
                "feature_id clique isotopologue rank adduct neutral_mass score "
                + "adduct_count group mz rt_seconds charge monoisotopic_id cosine"
                + (Votes is null ? "" : " runs support")
            ).Split(' ')
        );
        var peakOfRow = Arrays.Inverse(RowOfPeak);
        var groups = new Dictionary<int, int>();
        foreach (var peak in Result.Peaks)
            groups.TryAdd(peak.Group, groups.Count + 1);

        int[][] parts = [.. peakOfRow.Chunk(PeaksPerPart)];
        table.InParts(parts.Length, (part, p) => Array.ForEach(parts[p], peak => WriteRanks(part, peak, groups[Result.Peaks[peak].Group])));
    }

    /// <summary>One row for each of <see cref="Compounds"/>.</summary>
    public void WriteMasses(Stream stream)
    {
        using var table = new TableWriter(stream, "neutral_mass rt_seconds clique intensity adduct_count adducts feature_ids".Split(' '));
        foreach (var ions in Compounds)
        {
            var strongest = Result.Peaks[ions[0]];
            table.Number(strongest.Readings[0].NeutralMass, 5).Number(Peaks.RtSeconds[ions[0]], 3).Number(strongest.Clique + 1);
            table.Number(Math.Exp(Peaks.LogIntensity[ions[0]]), 2).Number(ions.Length);
            table
                .Text(string.Join(';', ions.Select(peak => AdductOf(Result.Peaks[peak].Readings[0]))))
                .Text(string.Join(';', Ids.At(ions)))
                .EndRow();
        }
    }

    public static TableWriter NumberOrBlank(TableWriter table, double value, int decimals) =>
        double.IsNaN(value) ? table.Blank() : table.Number(value, decimals);

    private void WriteRanks(TableWriter table, int peak, int group)
    {
        var found = Result.Peaks[peak];
        var label = found.Isotope.Label.ToString();
        foreach (var reading in found.Readings)
        {
            table.Text(Ids[peak]).Number(found.Clique + 1).Text(label).Number(reading.Rank).Text(AdductOf(reading));
            NumberOrBlank(table, reading.NeutralMass, 5);
            NumberOrBlank(table, reading.Score, 4);
            table.Number(reading.IonCount).Number(group).Number(Peaks.Mz[peak], 6).Number(Peaks.RtSeconds[peak], 3);
            NumberOrBlank(table, found.Isotope.ChargeCount > 0 ? found.Isotope.ChargeCount : double.NaN, 0);
            NumberOrBlank(table.Text(Ids[found.MonoisotopicPeak]), CosineOf(peak), 4);
            if (Votes is not null)
                NumberOrBlank(table.Number(Votes.RunsShowing(peak)), SupportOf(peak), 3);
            table.EndRow();
        }
    }
}
