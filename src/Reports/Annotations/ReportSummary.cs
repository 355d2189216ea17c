using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

internal static class ReportSummary
{
    public static Headlines Headlines(ReportData data)
    {
        var (peaks, _, compounds) = data.Annotation;
        var related = Rows.Where(peaks.Length, peak => peaks[peak].Relation is { IsCompound: true }).Length;
        var unexplained = Rows.Where(peaks.Length, peak => peaks[peak] is { IsCalled: false, Relation: null }).Length;
        var unknowns = new HashSet<int>();
        foreach (var peak in peaks)
        {
            if (peak.Relation is { IsCompound: true } relation)
                unknowns.Add(relation.Anchor);
        }

        var sure = Array.FindAll(compounds, compound => compound.Probability >= 0.9).Length;
        var mode = data.Input.Modes is null ? $"{data.Result.PolarityText(0)} mode" : "both modes";
        return new Headlines(
            new Headline($"{peaks.Length:N0}", "features", $"{Words.Count(data.Result.Features.Table.Samples.Length, "sample")}, {mode}"),
            new Headline($"{data.Accepted:N0}", $"compounds at q ≤ {ReportData.MaxQValue}", $"{sure:N0} with probability ≥ 0.9", Tone.Blue),
            new Headline(
                $"{100.0 * data.Called.Length / peaks.Length:0}%",
                "of features annotated",
                $"{data.Called.Length:N0} in all; {unexplained:N0} unexplained"
            ),
            related == 0 ? null : new Headline($"{unknowns.Count:N0}", "unknown compounds", $"from {related:N0} further features"),
            Convergence(data)
        );
    }

    public static Plot MadeOf(ReportData data)
    {
        var composition = new Composition(data.Result);
        var parts = composition.Parts;
        return new Plot(
            "What the table is made of",
            new Axis("") { Categories = Rows.Texts(parts.Length, part => $"{parts[part].Name}s") },
            "Share (%)",
            Bars("Of the features", part => (double)part.Features / data.Peaks.Count),
            double.IsNaN(parts[0].IntensityShare) ? null : Bars("Of the intensity", part => part.IntensityShare)
        )
        {
            HeightPixels = 170,
            Caption = $"{composition}.",
        };

        Series Bars(string name, Func<TablePart, double> share) =>
            Series.Bars(name, Rows.Numbers(parts.Length, part => Math.Round(100 * share(parts[part]), 1)));
    }

    public static Paragraph? Caveat(ReportData data) =>
        data.Settings.Model switch
        {
            ModelKind.Mass => new Paragraph(
                "The mass model uses m/z alone. "
                    + "It is a baseline: its probabilities and q-values are not calibrated, and most of its matches may be false."
            ),
            ModelKind.Network or ModelKind.MetAssign => new Paragraph(
                $"The {Words.Lower(data.Settings.Model)} model is a published method, offered for comparison. "
                    + "Read its probabilities and q-values as a ranking; "
                    + "the default model, joint, is the one to use for error rates."
            ),
            _ => null,
        };

    private static Headline Convergence(ReportData data)
    {
        var (peaks, _, compounds) = data.Annotation;
        var shards = data.Input.Shards;
        if (Array.TrueForAll(shards, shard => shard.IsExact))
            return new Headline("Exact", "no sampling was needed", Tone: Tone.Green);
        var chains = $"{Words.Count(data.Settings.Chains, "chain")} in {Words.Count(shards.Length, "shard")}";
        if (Array.TrueForAll(shards, shard => shard.IsConverged))
            return new Headline("Converged", chains, Tone: Tone.Green);
        var features = Array.FindAll(peaks, peak => !peak.IsConverged).Length;
        var formulas = Array.FindAll(compounds, compound => !compound.Precision.IsConverged).Length;
        var flagged =
            features + formulas == 0
                ? "the chains differ in log weight only"
                : $"{Words.Count(features, "feature")} and {Words.Count(formulas, "compound")} flagged";
        return new Headline("Not all converged", chains, flagged, Tone.Orange);
    }
}
