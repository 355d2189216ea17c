using Ionweave.Inference.Data;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>Everything that could explain a feature, as the details of a compound or of the feature itself.</summary>
internal static class ReportRivals
{
    private const int MaxCalls = 3;

    /// <param name="peaks">For each row of the table around, the peak to explain.</param>
    /// <param name="alwaysListed">For each such row, a formula to list however it ranks, or -1.</param>
    public static Table Build(ReportData data, string title, int[] peaks, Func<int, int> alwaysListed)
    {
        var rivals = new List<Rival>();
        for (var owner = 0; owner < peaks.Length; owner++)
            AddRivals(data, owner, peaks[owner], alwaysListed(owner), rivals);
        return new Table(title, rivals.Count)
        {
            Owners = Rows.Indices(rivals.Count, row => rivals[row].Owner),
            VisibleRows = 5,
            WhenEmpty = $"No formula explains it with a probability of {Annotation.MinCall} or more.",
            Columns =
            [
                Column.Text("Explanation", row => rivals[row].Name) with
                {
                    Links = new RowLinks(data.Compounds, Rows.Indices(rivals.Count, row => data.CompoundRow(rivals[row].Formula))),
                },
                Column.Text("As", row => rivals[row].Ion),
                Column.Number("ppm", row => rivals[row].ErrorPpm, 1),
                Column.Number("By mass", row => rivals[row].ByMass, 2) with
                {
                    Help = "The probability from m/z alone.",
                },
                Column.Probability("Probability", row => Math.Round(rivals[row].Probability, 4)),
            ],
        };
    }

    private static void AddRivals(ReportData data, int owner, int peak, int alwaysListed, List<Rival> rivals)
    {
        var result = data.Annotation.Peaks[peak];
        if (result.Calls.Length == 0)
            return;
        var otherProbability = 1 - result.NoFormulaProbability;
        var otherByMass = 1.0;
        for (var rank = 0; rank < result.Calls.Length; rank++)
        {
            var call = result.Calls[rank];
            if (rank >= MaxCalls && call.Formula != alwaysListed)
                continue;
            var ion = call.Isotopologue == default ? data.Label(call) : $"{data.Label(call)} {call.Isotopologue}";
            var error = data.ErrorPpm(peak, call);
            rivals.Add(new Rival(owner, call.Formula, data.Name(call.Formula), ion, error, call.MassOnlyProbability, call.Probability));
            otherProbability -= call.Probability;
            otherByMass -= call.MassOnlyProbability;
        }

        otherProbability = Math.Max(0, otherProbability);
        otherByMass = Math.Max(0, otherByMass);
        if (Math.Max(otherProbability, otherByMass) >= 0.005)
            rivals.Add(new Rival(owner, -1, "Other listed formulas", "", double.NaN, otherByMass, otherProbability));
        if (result.NoFormulaProbability >= Annotation.MinCall)
            rivals.Add(new Rival(owner, -1, "Unlisted compound or noise", "", double.NaN, double.NaN, result.NoFormulaProbability));
    }

    private sealed record Rival(int Owner, int Formula, string Name, string Ion, double ErrorPpm, double ByMass, double Probability);
}
