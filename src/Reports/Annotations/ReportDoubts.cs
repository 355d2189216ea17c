using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The rows that did not converge, and what that costs.</summary>
internal static class ReportDoubts
{
    private const double Sure = 0.9;

    // A probability is within this many Monte Carlo standard errors of its limit about 95 times in 100.
    private const double Errors = 2;

    /// <summary>Null where every row converged.</summary>
    public static Paragraph? Cost(ReportData data) =>
        Cost(data.Annotation) is { } text ? new Paragraph($"{text} The section Convergence lists them.") : null;

    public static string? Cost(Annotation annotation)
    {
        var (peaks, _, compounds) = annotation;
        if (Array.TrueForAll(compounds, compound => compound.Precision.IsConverged) && Array.TrueForAll(peaks, peak => peak.IsConverged))
            return null;
        return $"{Cost("formula", Array.ConvertAll(compounds, Of))} {Cost("feature", Array.ConvertAll(peaks, Of))}";
    }

    public static Block?[] Build(ReportData data)
    {
        var (peaks, _, compounds) = data.Annotation;
        return
        [
            List("Formula", Array.ConvertAll(compounds, Of), data.Compounds, row => data.Name(compounds[row].Formula)),
            List("Feature", Array.ConvertAll(peaks, Of), data.Features, data.FeatureId),
        ];
    }

    private static Belief Of(CompoundResult compound) =>
        new(compound.Probability, Errors * compound.Precision.Mcse, compound.Precision.IsConverged);

    /// <summary>By its likeliest formula. The chains keep no error for a feature that has none.</summary>
    private static Belief Of(PeakResult peak) =>
        peak.Calls is [var call, ..]
            ? new(call.Probability, Errors * call.Precision.Mcse, peak.IsConverged)
            : new(double.NaN, double.NaN, peak.IsConverged);

    private static string Cost(string noun, Belief[] all)
    {
        var open = Array.FindAll(all, belief => !belief.IsConverged);
        if (open.Length == 0)
            return $"Every {noun} converged.";
        var text = $"{open.Length:N0} of {Words.Count(all.Length, noun)} did not converge.";
        var errors = Array.FindAll(Array.ConvertAll(open, belief => belief.Error), double.IsFinite);
        if (errors.Length == 0)
            return $"{text} None of them has a formula.";
        Array.Sort(errors);
        var sure = Array.FindAll(open, belief => belief.Probability >= Sure);
        return $"{text} Their probabilities may be off by {errors[errors.Length / 2]:0.00} at the median, and {errors[^1]:0.00} at worst. "
            + $"Of the {Array.FindAll(all, belief => belief.Probability >= Sure).Length:N0} with a probability of {Sure} or more, "
            + $"{sure.Length:N0} did not converge, and {Array.FindAll(sure, belief => belief.MayCross).Length:N0} of those could fall "
            + "below it; "
            + $"{Array.FindAll(open, belief => belief is { Probability: < Sure, MayCross: true }).Length:N0} more could reach it.";
    }

    private static Table? List(string noun, Belief[] all, Table listing, Func<int, string> name)
    {
        var rows = Rows.Where(all.Length, row => !all[row].IsConverged);
        Array.Sort(ReportData.Of(rows, row => all[row].Probability >= 0 ? -all[row].Probability : 1), rows);
        if (rows.Length == 0)
            return null;
        return new Table($"{noun}s that did not converge", rows.Length)
        {
            VisibleRows = 6,
            WholeIn = $"{listing.WholeIn}, with FALSE under converged",
            Caption = "A higher --max-sweeps may settle them.",
            Columns =
            [
                Column.Text(noun, i => name(rows[i])) with
                {
                    Links = new RowLinks(listing, rows),
                },
                Column.Probability("Probability", i => all[rows[i]].Probability),
                Column.Number("Off by up to", i => all[rows[i]].Error, 2) with
                {
                    Help = "Twice the Monte Carlo standard error. It allows for chains that disagree, but not for a state that none found.",
                },
            ],
            Filters = [new Filter($"Could cross {Sure}", i => all[rows[i]].MayCross)],
        };
    }

    private sealed record Belief(double Probability, double Error, bool IsConverged)
    {
        public bool MayCross => Math.Abs(Probability - Sure) < Error;
    }
}
