using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra.Library;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>Each compound's instances, with their levels of confidence, their library matches and their spectra.</summary>
internal sealed class ReportInstances
{
    public const string Scale =
        "1: a standard's spectrum and time; 2: a clear library match; 3: candidate structures; 4: a sure formula; 5: a mass.";

    private readonly ReportData data;

    // Indices into the annotation's instances, the best identified first.
    private readonly int[] order;
    private readonly List<InstanceResult>?[] ofCompound;

    public ReportInstances(ReportData data)
    {
        this.data = data;
        var all = data.Annotation.Instances;
        order = Rows.Where(all.Length, i => data.CompoundRow(all[i].Formula) >= 0);
        Array.Sort(order, (a, b) => all[a].ConfidenceLevel != all[b].ConfidenceLevel ? all[a].ConfidenceLevel - all[b].ConfidenceLevel
            : all[a].Probability != all[b].Probability ? all[b].Probability.CompareTo(all[a].Probability)
            : all[a].Anchor != all[b].Anchor ? all[a].Anchor - all[b].Anchor
            : a - b);
        ofCompound = new List<InstanceResult>?[data.Annotation.Compounds.Length];
        foreach (var i in order)
            (ofCompound[data.CompoundRow(all[i].Formula)] ??= []).Add(all[i]);
    }

    public double BestLevel(int compoundRow) => ofCompound[compoundRow]?[0].ConfidenceLevel ?? ConfidenceLevels.ExactMass;

    /// <summary>The names of its instances at level 1 or 2, or else those of its formula.</summary>
    public string Heading(int compoundRow) =>
        ofCompound[compoundRow] is [var best, ..] own && IsIdentified(best)
            ? string.Join("; ", own.Where(IsIdentified).Select(NameOf).Distinct())
            : data.Name(data.Annotation.Compounds[compoundRow].Formula);

    public Table Build() =>
        new("Instances", order.Length)
        {
            Owners = Rows.Indices(order.Length, row => data.CompoundRow(At(row).Formula)),
            VisibleRows = 4,
            WhenEmpty = "It is unlikely at any one time.",
            Columns =
            [
                Column.Text("Group", row => data.Result.Tables.InstanceId(order[row])),
                Column.Text("Name", row => At(row).IsomerShares.Length > 0 ? NameOf(At(row)) : data.Name(At(row).Formula)),
                Column.Number(ReportData.TimeLabel, row => data.Peaks.RtSeconds[At(row).Anchor], 1),
                Column.Probability("Probability", row => At(row).Probability),
                Column.Number("Level", row => At(row).ConfidenceLevel) with
                {
                    Help = Scale,
                },
                .. Array.Exists(order, i => data.Annotation.Instances[i].Match is not null) ? MatchColumns() : [],
            ],
            Details = [ReportSpectra.Build(data, order)],
        };

    private static bool IsIdentified(InstanceResult instance) => instance.ConfidenceLevel <= ConfidenceLevels.Probable;

    private InstanceResult At(int row) => data.Annotation.Instances[order[row]];

    private string NameOf(InstanceResult instance) =>
        data.Result.Tables.Labels.Names(instance.LikeliestOf(data.Study.Candidates[instance.Formula]));

    private Column[] MatchColumns() =>
        [
            Column.Text("Reference", row => At(row).Match?.Hit.Reference is { } reference ? $"{reference.Name} ({reference.Id})" : ""),
            Column.Number("Score", row => At(row).Match?.Hit.Score ?? double.NaN, 2) with
            {
                Help = "The entropy similarity of its spectrum and the reference, from 0 to 1.",
            },
            Column.Number("Margin", row => At(row).Match?.Margin ?? double.NaN, 2) with
            {
                Help = "Its lead over the best other isomer; empty if the library has none.",
            },
            Column.Number("Shared", row => At(row).Match?.Hit.Fragments ?? double.NaN) with
            {
                Help = "The fragments that both spectra have.",
            },
        ];
}
