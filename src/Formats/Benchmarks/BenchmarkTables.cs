using Ionweave.Formats.Output;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Benchmarks;

namespace Ionweave.Formats.Benchmarks;

/// <summary>The tables of <c>benchmark</c>. Every row starts with its place in the grid.</summary>
internal static class BenchmarkTables
{
    public static readonly (string Name, Action<Stream, BenchmarkRow[]> Write)[] All =
    [
        ("summary.tsv", WriteSummary),
        ("runs.tsv", WriteRuns),
        ("table1.tsv", (stream, rows) => WriteByModel(stream, rows, scores => scores.PeakF1)),
        ("table2.tsv", (stream, rows) => WriteByModel(stream, rows, scores => scores.TprAt(0.05))),
        ("precision_recall.tsv", WritePrecisionRecall),
        ("roc.tsv", WriteRoc),
        ("calibration.tsv", WriteCalibration),
        ("fdr.tsv", WriteFdr),
    ];

    private const int Decimals = 4;

    private static readonly string[] Place = ["decoys", "cutoff", "model"];

    private static readonly (string Name, Func<Scores, Estimate> Of)[] Figures =
    [
        ("peak_f1", scores => scores.PeakF1),
        ("peak_precision", scores => scores.PeakPrecision),
        ("peak_recall", scores => scores.PeakRecall),
        ("tpr_at_5", scores => scores.TprAt(0.05)),
        ("tpr_at_1", scores => scores.TprAt(0.01)),
        ("sure_precision", scores =>
            new(1 - scores.Sure.DecoyShare.Value, 1 - scores.Sure.DecoyShare.High, 1 - scores.Sure.DecoyShare.Low)
        ),
        ("decoy_share_at_q5", scores => scores.AtQValue(0.05).DecoyShare),
        ("found_at_q5", scores => scores.AtQValue(0.05).Found),
    ];

    public static string[] WithInterval(string column) => [column, $"{column}_low", $"{column}_high"];

    public static TableWriter Estimate(this TableWriter writer, Estimate estimate) =>
        writer.Number(estimate.Value, Decimals).Number(estimate.Low, Decimals).Number(estimate.High, Decimals);

    private static TableWriter Start(this TableWriter writer, BenchmarkRow row) =>
        writer.Number(row.Decoys).Number(row.Cutoff, 3).Text(row.Model);

    private static void WriteSummary(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(
            stream,
            [.. Place, "seeds", .. Figures.SelectMany(figure => WithInterval(figure.Name)), "sure_calls", "calls_at_q5"]
        );
        foreach (var row in rows)
        {
            writer.Start(row).Number(row.Seeds.Length);
            foreach (var figure in Figures)
                writer.Estimate(figure.Of(row.Scores));
            writer.Number(row.Scores.Sure.Count, 2).Number(row.Scores.AtQValue(0.05).Count, 2).EndRow();
        }
    }

    private static void WriteRuns(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(
            stream,
            [.. Place, "seed", .. Figures.Select(figure => figure.Name), "sure_calls", "calls_at_q5", "converged"]
        );
        foreach (var row in rows)
        {
            foreach (var (seed, verdicts) in row.Seeds.Zip(row.Verdicts))
            {
                var scores = Scores.Of([verdicts], resamples: 0);
                writer.Start(row).Text($"{seed}");
                foreach (var figure in Figures)
                    writer.Number(figure.Of(scores).Value, Decimals);
                writer.Number(scores.Sure.Count).Number(scores.AtQValue(0.05).Count).Flag(verdicts.IsConverged).EndRow();
            }
        }
    }

    /// <summary>As the paper lays its tables out: database sizes down, and models across.</summary>
    private static void WriteByModel(Stream stream, BenchmarkRow[] rows, Func<Scores, Estimate> figure)
    {
        using var writer = new TableWriter(
            stream,
            ["decoys", "cutoff", .. rows.Select(row => row.Model).Distinct().SelectMany(WithInterval)]
        );
        foreach (var models in rows.GroupBy(row => (row.Decoys, row.Cutoff)))
        {
            writer.Number(models.Key.Decoys).Number(models.Key.Cutoff, 3);
            foreach (var row in models)
                writer.Estimate(figure(row.Scores));
            writer.EndRow();
        }
    }

    private static void WritePrecisionRecall(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(
            stream,
            [.. Place, "threshold", .. WithInterval("precision"), .. WithInterval("recall"), .. WithInterval("f1")]
        );
        foreach (var row in rows)
        {
            foreach (var (i, threshold) in Curves.Thresholds.Index())
            {
                writer
                    .Start(row)
                    .Number(threshold, 2)
                    .Estimate(row.Scores.Precision[i])
                    .Estimate(row.Scores.Recall[i])
                    .Estimate(row.Scores.F1[i])
                    .EndRow();
            }
        }
    }

    private static void WriteRoc(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(stream, [.. Place, "fpr", .. WithInterval("tpr")]);
        foreach (var row in rows)
        {
            foreach (var (rate, found) in Curves.FalsePositiveRates.Zip(row.Scores.Tpr))
                writer.Start(row).Number(rate, 6).Estimate(found).EndRow();
        }
    }

    private static void WriteCalibration(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(
            stream,
            [.. Place, "from", "to", "formulas", "mean_probability", .. WithInterval("present_share")]
        );
        foreach (var row in rows)
        {
            foreach (var bin in row.Scores.Calibration)
            {
                writer
                    .Start(row)
                    .Number(bin.From, 2)
                    .Number(bin.To, 2)
                    .Number(bin.Count, 2)
                    .Number(bin.Claimed, Decimals)
                    .Estimate(bin.Observed)
                    .EndRow();
            }
        }
    }

    private static void WriteFdr(Stream stream, BenchmarkRow[] rows)
    {
        using var writer = new TableWriter(
            stream,
            [.. Place, "q_value", "calls", .. WithInterval("decoy_share"), .. WithInterval("found")]
        );
        foreach (var row in rows)
        {
            foreach (var accepted in row.Scores.ByQValue)
            {
                writer
                    .Start(row)
                    .Number(accepted.Threshold, 3)
                    .Number(accepted.Count, 2)
                    .Estimate(accepted.DecoyShare)
                    .Estimate(accepted.Found)
                    .EndRow();
            }
        }
    }
}
