using Ionweave.Formats;
using Ionweave.Formats.Convergence;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Convergence;

/// <summary>The page of <c>converge</c>.</summary>
internal sealed record ConvergenceReport(StudyResult Result, ConvergenceTables Tables, ModelKind Model) : IReport
{
    // The page stays small however large the study is; the tables hold the rest.
    private const int MaxListed = 1000;
    private const int MaxPlotted = 10;

    private readonly StudyDesign design = Result.Design;

    public ReportPage Build(RunFacts run)
    {
        string?[] findings = [Findings.Conclusion(Result), Findings.Length(Result), Findings.Speed(Result)];
        var source =
            Model == ModelKind.MetAssign ? $" ({Citation.MetAssign.InText})"
            : Model == ModelKind.Network ? $" ({Citation.Rogers.InText})"
            : "";
        return run.StartReport("Convergence study", Headlines(), [.. findings.OfType<string>().Select(text => new Paragraph(text))])
            .Section("Against length", AgainstLength())
            .Section("Worst probabilities", Worst(), Chains(ofProbabilities: true))
            .Section("Log weights", Chains(ofProbabilities: false))
            .Section("Methods", run.MethodsSection(Describe($"{Words.Lower(Model)} model{source}")));
    }

    private Headlines Headlines()
    {
        var worst = Result.Probabilities.Select(studied => studied.Final.Mcse).DefaultIfEmpty().Max();
        var tone =
            Result.Verdict == Verdict.Converged ? Tone.Green
            : Result.Verdict == Verdict.Failed ? Tone.Red
            : Tone.Orange;
        return new Headlines(
            new Headline($"{Result.Verdict}", $"{design.Chains:N0} chains", $"of {design.Sweeps:N0} sweeps after warm-up", tone),
            new Headline($"{Result.FailedCount:N0}", "quantities in dispute", $"of {Result.VaryingCount:N0} that vary"),
            new Headline($"{worst:0.000}", "largest error", $"of a probability; {design.TargetMcse} is wanted")
        );
    }

    private Panels? AgainstLength() =>
        Result.Lengths.Length == 0
            ? null
            : new Panels(
                ByLength("Quantities in dispute", new Axis("Count", Min: 0), $"Those with R-hat above {Precision.MaxRHat}.", summary =>
                    summary.Failed
                ),
                ByLength(
                    "R-hat",
                    new Axis("R-hat", IsLog: true, Min: 0.9),
                    "The largest, and the median dashed. It is infinite, and not drawn, where chains differ and never move.",
                    summary => summary.MaxRHat,
                    summary => summary.MedianRHat,
                    Guide.Horizontal(Precision.MaxRHat, "limit")
                ),
                ByLength(
                    "Effective sample size",
                    new Axis("Bulk ESS", IsLog: true),
                    "The smallest, and the median dashed. It rises with the length once the chains mix.",
                    summary => summary.MinEss,
                    summary => summary.MedianEss
                ),
                ByLength(
                    "Monte Carlo error",
                    new Axis("MCSE", IsLog: true),
                    "The largest of any probability.",
                    summary => summary.MaxMcse,
                    guide: Guide.Horizontal(design.TargetMcse, "wanted")
                )
            );

    private Table? Worst()
    {
        var rows = Result.Probabilities.Take(MaxListed).ToArray();
        return rows.Length == 0
            ? null
            : new Table("Probabilities", rows.Length)
            {
                Caption = $"Those in dispute first, then by error. quantities.tsv has all {Result.Probabilities.Count():N0}.",
                Columns =
                [
                    Column.Text("Quantity", row => Tables.Label(rows[row])),
                    Column.Probability("Probability", row => rows[row].Final.Mean),
                    Column.Text("Chains", row => rows[row].Final.IsStuck ? "stuck"
                        : rows[row].Final.HasFailed ? "disagree"
                        : "agree"),
                    Column.Number("R-hat", row => rows[row].Final.RHat, decimals: 3),
                    Column.Number("ESS", row => rows[row].Final.BulkEss, decimals: 0),
                    Column.Number("MCSE", row => rows[row].Final.Mcse, decimals: 4),
                    Column.Number("Sweeps needed", row => rows[row].Final.SweepsNeeded(design.Sweeps, design.TargetMcse), decimals: 0) with
                    {
                        Help = $"In each chain, for an error of {design.TargetMcse}. A lower bound where the chains disagree.",
                    },
                    Column.Text("Variable", row => rows[row].Variable),
                ],
            };
    }

    /// <summary>The plots of the worst probabilities, or of the worst log weights.</summary>
    private Chooser? Chains(bool ofProbabilities)
    {
        var traces = Result.Traces.Where(traced => traced.Studied.IsProbability == ofProbabilities).Take(MaxPlotted).ToArray();
        return traces.Length == 0
            ? null
            : new Chooser("Quantity", traces.Select(traced => (Tables.Label(traced.Studied), new ChainPlots(traced, design).All())));
    }

    private Methods Describe(string model) =>
        Methods.Citing(
            $"{design.Chains} chains of the {model} were started from dispersed states. "
                + $"Each ran {design.Sweeps:N0} sweeps of warm-up and then "
                + $"{design.Sweeps:N0} more, of which {design.Draws / 2} were kept. "
                + "Shorter lengths were read from the start of the same chains, each after "
                + "a warm-up as long as itself. "
                + "Rank-normalised split R-hat, effective sample size and Monte Carlo standard error (Vehtari et al. 2021) were "
                + "computed for each shard's log weight, and for the indicator of each explanation and compound."
        );

    private Plot ByLength(
        string title,
        Axis y,
        string caption,
        Func<LengthSummary, double> worst,
        Func<LengthSummary, double>? typical = null,
        Guide? guide = null
    )
    {
        List<Series> series = [];
        foreach (var kind in Result.Lengths.GroupBy(summary => summary.Kind))
        {
            var name = ConvergenceTables.Name(kind.Key).Replace('_', ' ');
            var sweeps = kind.Select(summary => (double)summary.Sweeps).ToArray();
            var tone =
                kind.Key == QuantityKind.Feature ? Tone.Blue
                : kind.Key == QuantityKind.Compound ? Tone.Orange
                : Tone.Green;
            double[] values = [.. kind.Select(worst)];
            if (Array.Exists(values, double.IsFinite))
            {
                series.AddRange(
                    Series.Line(name, sweeps, values) with
                    {
                        Tone = tone,
                    },
                    Series.Points(name, sweeps, values) with
                    {
                        Tone = tone,
                    }
                );
            }

            if (typical is not null)
                series.Add(Series.Line(name, sweeps, [.. kind.Select(typical)]) with { Tone = tone, IsDashed = true });
        }

        return new Plot(title, new Axis("Sweeps after warm-up", IsLog: true), y, series)
        {
            Caption = caption,
            Guides = guide is null ? [] : [guide],
        };
    }
}
