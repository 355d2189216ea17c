using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Benchmarks;

/// <summary>The page of <c>benchmark</c>: the MetAssign paper's two tables, and four plots for each condition.</summary>
internal sealed record BenchmarkReport(BenchmarkRequest Request, BenchmarkRow[] Results, KnownTruth Truth) : IReport
{
    private readonly BenchmarkRow[][] conditions = [.. Results.GroupBy(row => (row.Decoys, row.Cutoff)).Select(models => models.ToArray())];

    public ReportPage Build(RunFacts run)
    {
        var hardestFirst = conditions.OrderByDescending(models => models[0].Decoys).ToArray();
        return run.StartReport("Decoy benchmark", Headlines(hardestFirst[0][0]))
            .Section(
                "Scores",
                ByModel("F1 of features", "Features called with a probability above 0.5, as in Table 1 of the MetAssign paper.", scores =>
                    scores.PeakF1
                ),
                ByModel(
                    "Compounds found at 5% of decoys",
                    "The true-positive rate at a false-positive rate of 0.05, as in its Table 2.",
                    scores => scores.TprAt(0.05)
                )
            )
            .Section("Curves", new Chooser("Condition", hardestFirst.Select(models => (Name(models[0]), (Block)Plots(models)))))
            .Section("Methods", run.MethodsSection(Describe(run.Version)));
    }

    private static string Name(BenchmarkRow row) =>
        Words.Count(row.Decoys, "decoy") + (row.Cutoff > 0 ? $", intensity from {row.Cutoff:#,0.###}" : "");

    private static Headlines Headlines(BenchmarkRow row)
    {
        var accepted = row.Scores.AtQValue(0.05);
        return new Headlines(
            Headline("F1 of features", row.Scores.PeakF1) with
            {
                Note = $"{row.Model}, {Name(row)}",
            },
            Headline("of compounds at 1% of decoys", row.Scores.TprAt(0.01)),
            Headline("of compounds at q ≤ 0.05", accepted.Found),
            accepted.Count > 0
                ? Headline("of those calls are decoys", accepted.DecoyShare) with
                {
                    Tone = accepted.DecoyShare.Low > 0.05 ? Tone.Red : Tone.Auto,
                }
                : null
        );

        static Headline Headline(string label, Estimate estimate) =>
            new($"{estimate.Value:0.00}", label, $"95%: {estimate.Low:0.00} to {estimate.High:0.00}");
    }

    /// <summary>A series with intervals, without the points that have no value.</summary>
    public static Series Band(Func<string, double[], double[], Series> kind, string name, IEnumerable<double> x, IEnumerable<Estimate> y)
    {
        var points = x.Zip(y).Where(point => double.IsFinite(point.First + point.Second.Value)).ToArray();
        return kind(name, [.. points.Select(point => point.First)], [.. points.Select(point => point.Second.Value)]) with
        {
            Low = [.. points.Select(point => point.Second.Low)],
            High = [.. points.Select(point => point.Second.High)],
        };
    }

    private static Panels Plots(BenchmarkRow[] models)
    {
        var shown = Curves.FalsePositiveRates.Count(rate => rate * Math.Max(10, models[0].Decoys) < 1);
        return new Panels(
            new Plot(
                "Precision and recall of features",
                Share("Recall"),
                Share("Precision"),
                Each(row =>
                    Band(Series.Line, row.Model, row.Scores.Recall.Select(recall => recall.Value).Reverse(), row.Scores.Precision.Reverse())
                )
            )
            {
                Caption = "As the threshold on a feature's probability falls from 0.99 to 0. Bands and bars are 95% intervals.",
            },
            new Plot(
                "ROC of compounds",
                new Axis("Share of decoys called", IsLog: true),
                Share("Share of compounds found"),
                Each(row => Band(Series.Line, row.Model, Curves.FalsePositiveRates[shown..], row.Scores.Tpr[shown..]))
            )
            {
                Caption = "A compound without any support is never called, so a curve may end below 1.",
                Guides = [Guide.Vertical(0.05, "5%")],
            },
            new Plot(
                "Calibration of compounds",
                Share("Probability"),
                Share("Share that is present"),
                Each(row =>
                    Band(
                        Series.Points,
                        row.Model,
                        row.Scores.Calibration.Select(bin => bin.Claimed),
                        row.Scores.Calibration.Select(bin => bin.Observed)
                    )
                )
            )
            {
                Caption = "Points below the diagonal claim too much. Formulas below 0.01 are left out.",
                Guides = [Guide.Diagonal()],
            },
            new Plot(
                "False discovery rate",
                new Axis("Claimed (q-value)", Min: 0, Max: Scores.QValues[^1]),
                new Axis("Observed share of decoys", Min: 0),
                Each(row => Band(Series.Line, row.Model, Scores.QValues, row.Scores.ByQValue.Select(accepted => accepted.DecoyShare)))
            )
            {
                Caption =
                    "Lines above the diagonal claim too much. "
                    + "A decoy that is really in the sample, as a contaminant or a fragment, counts as false too.",
                Guides = [Guide.Diagonal()],
            }
        );

        Series[] Each(Func<BenchmarkRow, Series> series) => Array.ConvertAll(models, row => series(row));
        static Axis Share(string label) => new(label, Min: 0, Max: 1);
    }

    private Table ByModel(string title, string caption, Func<Scores, Estimate> figure) =>
        new(title, conditions.Length)
        {
            Caption = $"{caption} In brackets, the 95% interval.",
            Columns =
            [
                Column.Number("Decoys", row => conditions[row][0].Decoys),
                Column.Magnitude("Cut-off", row => conditions[row][0].Cutoff),
                .. conditions[0]
                    .Select(
                        (model, m) =>
                            Column.Text(model.Model, row =>
                                figure(conditions[row][m].Scores) is var (value, low, high) && double.IsFinite(value)
                                    ? $"{value:0.00} ({low:0.00}–{high:0.00})"
                                    : ""
                            )
                    ),
            ],
        };

    private Methods Describe(string version) =>
        Methods.Citing(
            $"The sample was annotated with Ionweave {version} against its "
                + $"{Words.Count(Truth.Present.Count, "known formula")} and decoys that were "
                + (Request.From is null ? "made up with plausible element ratios" : $"drawn from {Path.GetFileName(Request.From)}")
                + (
                    Request.Masses == DecoyMasses.Near
                        ? $", within {Request.DecoyPpm} ppm of the known masses as far as there were any"
                        : ", across the range of mass"
                )
                + $", under a {(Request.Settings.FlatPrior ? "flat" : "learned")} "
                + $"prior and with {Words.Count(Request.Grid.Seeds.Length, "seed")}. "
                + (
                    Truth.FormulasOfRow is { } labels
                        ? $"Features were scored against the given formulas of {labels.Count:N0} of them. "
                        : "A feature's call was right if it went to a known formula, "
                            + "and recall was over the features that any compared model gave to one (Daly et al. 2014). "
                )
                + $"Intervals on curves are percentiles of {Scores.Resamples} bootstrap resamples of the formulas; "
                + "those on shares are Wilson's."
        );
}
