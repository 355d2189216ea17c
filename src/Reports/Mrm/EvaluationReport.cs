using Ionweave.Formats;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

internal sealed record EvaluationReport(MrmModel Model, Scores Scores, PanelSettings Settings) : IReport
{
    private const int MaxRank = 20;
    private const int CalibrationBins = 10;

    public ReportPage Build(RunFacts run)
    {
        var headlines = new Headlines(
            new Headline($"{Scores.MedianAuc:0.000}", "median AUC", $"substructure search {Scores.MedianSubstructureAuc:0.000}"),
            new Headline($"{Scores.Detected():0.0%}", "detected", $"of {Scores.Trials.Length:N0} ions with a fragment"),
            new Headline($"{Scores.Top(1):0.0%}", "ranked first", $"by chance {Scores.RandomTop(1):0.0%}"),
            new Headline($"{Scores.Brier:0.0000}", "Brier score", "0 is perfect")
        );
        return run.StartReport("MRM evaluation", headlines)
            .Section("Panels", new Panels(Detection(Scores, Settings.Size), Ranks(Scores)))
            .Section(
                "Products",
                new Panels(Aucs(Scores.Products, Words.Lower(Model.Method)), Calibration(Scores)),
                Products(Scores.Products)
            )
            .Section("Methods", run.MethodsSection(MrmMethods.Of(Model, run.Version, MrmMethods.Panels(Settings), MrmMethods.Ranks)));
    }

    private static Axis Share(string label) => new(label, Min: 0, Max: 1);

    private static Series Curve(string name, int count, Func<int, double> of) =>
        Series.Line(name, Rows.Numbers(count, i => i + 1), Rows.Numbers(count, i => of(i + 1)));

    private static Plot Detection(Scores scores, int panelSize) =>
        new(
            "Detection",
            "Transitions",
            Share("Share of ions"),
            Curve("Detected", panelSize, scores.Detected),
            Curve("Ranked first", panelSize, size => scores.Top(1, size))
        )
        {
            Caption = "An ion is detected if it shows at least one transition of its precursor's panel.",
        };

    private static Plot Ranks(Scores scores) =>
        new(
            "Rank of the true structure",
            "Rank or better",
            Share("Share of ions"),
            Curve("All ions", MaxRank, k => scores.Top(k)),
            Curve("Detected ions", MaxRank, k => scores.Top(k) / scores.Detected()),
            Curve("By chance", MaxRank, scores.RandomTop) with
            {
                IsDashed = true,
                Tone = Tone.Grey,
            }
        )
        {
            Caption =
                "Among all ions, one that is not detected counts as a miss. "
                + $"For detected ions, the first candidate had a mean posterior of {scores.ClaimedTop:0.00}.",
        };

    private static Plot Aucs(ProductScore[] products, string method)
    {
        return new Plot(
            "AUC of each common product",
            Share("AUC"),
            "Products",
            Of(method, product => product.Auc),
            Of("substructure search", product => product.SubstructureAuc)
        )
        {
            Caption = "Substructure search expects a product of every structure that holds the piece that most often explains it.",
            Guides = [Guide.Vertical(0.5, "chance")],
        };

        Series Of(string name, Func<ProductScore, double> auc) =>
            Series.Histogram(name, [.. products.Select(auc).Where(double.IsFinite)], 40, 0, 1);
    }

    private static Plot Calibration(Scores scores)
    {
        var bins = scores
            .Outcomes.GroupBy(outcome => Math.Min((int)(outcome.Score * CalibrationBins), CalibrationBins - 1))
            .OrderBy(bin => bin.Key)
            .ToArray();
        var points = Series.Points(
            "",
            Rows.Numbers(bins.Length, b => bins[b].Average(outcome => outcome.Score)),
            Rows.Numbers(bins.Length, b => bins[b].Average(outcome => outcome.IsPresent ? 1.0 : 0))
        );
        return new Plot(
            "Calibration",
            Share("Predicted probability"),
            Share("Share present"),
            points with
            {
                Labels = Rows.Texts(bins.Length, b => $"{bins[b].Count():N0} predictions"),
            }
        )
        {
            Caption = "Points on the diagonal mean that the probabilities can be taken at their word.",
            Guides = [Guide.Diagonal()],
        };
    }

    private static Table Products(ProductScore[] products) =>
        new("Common products", products.Length)
        {
            Columns =
            [
                Column.Text("Product", row => $"{products[row].Common.Product}"),
                Column.Number("In training", row => products[row].Common.Structures),
                Column.Number("Present", row => products[row].Outcomes.Count(outcome => outcome.IsPresent)),
                Column.Number("Measured", row => products[row].Outcomes.Length),
                Column.Number("AUC", row => products[row].Auc, 3),
                Column.Number("Conditioned AUC", row => products[row].ConditionedAuc, 3) with
                {
                    Help = "The mean AUC among ions of one nominal precursor.",
                },
                Column.Number("Substructure AUC", row => products[row].SubstructureAuc, 3),
            ],
        };
}
