using Ionweave.Inference.Data;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The map of m/z against time, and the table of features with their explanations.</summary>
internal static class ReportFeatures
{
    private static readonly Reading Unexplained = new(-1, "", "", "", "", double.NaN, double.NaN);

    private static readonly (string Name, FeatureRole Role)[] RoleFilters =
    [
        ("Ions", FeatureRole.Ion),
        ("Isotopologues", FeatureRole.Isotopologue),
        ("Fragments", FeatureRole.Fragment),
        ("Duplicates", FeatureRole.Duplicate),
        ("Clusters", FeatureRole.Cluster),
        ("Side peaks", FeatureRole.SidePeak),
    ];

    public static Block[] Build(ReportData data) => [Map(data), Table(data)];

    private static Plot Map(ReportData data)
    {
        var peaks = data.Peaks;
        var results = data.Annotation.Peaks;
        var artefacts = Rows.Where(peaks.Count, peak => results[peak].Relation is { IsCompound: false });
        return new Plot(
            "Map of the run",
            ReportData.TimeLabel,
            "m/z",
            Points("Unexplained", Tone.Grey, Rows.Where(peaks.Count, peak => results[peak] is { IsCalled: false, Relation: null })),
            Points("Unknown compound", Tone.Orange, Rows.Where(peaks.Count, peak => results[peak].Relation is { IsCompound: true })),
            artefacts.Length == 0 ? null : Points("Cluster or side peak", Tone.Purple, artefacts),
            Points("Annotated", Tone.Blue, data.Called)
        )
        {
            HeightPixels = 440,
            Caption = "Drag a box to zoom in, and double-click to zoom out. Click a feature to open it below.",
        };

        Series Points(string name, Tone tone, int[] shown) =>
            Series.Points(name, ReportData.Of(shown, peak => peaks.RtSeconds[peak]), ReportData.Of(shown, peak => data.Mz[peak])) with
            {
                Tone = tone,
                Sizes = ReportData.Of(shown, peak => 3 + (10 * Math.Pow(data.Strength(peak), 2))),
                Links = new RowLinks(data.Features, shown),
            };
    }

    private static Table Table(ReportData data)
    {
        var table = data.Features;
        var peaks = data.Peaks;
        var results = data.Annotation.Peaks;
        var readings = new Reading[peaks.Count];
        for (var peak = 0; peak < readings.Length; peak++)
            readings[peak] = Read(data, peak);
        var parents = Rows.Indices(peaks.Count, peak => data.Lineage.Of(peak).Parent);
        table.VisibleRows = 10;
        table.Columns =
        [
            Column.Text("Feature", data.FeatureId),
            Column.Number("m/z", peak => data.Mz[peak], 4),
            Column.Number(ReportData.TimeLabel, peak => peaks.RtSeconds[peak], 1),
            Column.Magnitude("Intensity", data.Intensity) with
            {
                Help = "The mean over the samples.",
            },
            Column.Text("Compound", peak => readings[peak].Name) with
            {
                Links = new RowLinks(data.Compounds, Rows.Indices(peaks.Count, peak => data.CompoundRow(readings[peak].Formula))),
            },
            Column.Formula("Formula", peak => readings[peak].Formula < 0 ? "" : data.Formula(readings[peak].Formula)),
            Column.Text("Ion", peak => readings[peak].Ion),
            Column.Text("Isotope", peak => readings[peak].Isotope),
            Column.Text("Role", peak => ReportData.Role(data.Lineage.Of(peak).Role)),
            Column.Text("Parent", peak => parents[peak] < 0 ? "" : data.FeatureId(parents[peak])) with
            {
                Help = "The feature that it comes from.",
                Links = new RowLinks(table, parents),
            },
            Column.Text("Group", peak => readings[peak].Group) with
            {
                Help = "One compound at one time, as group_id in the result tables.",
            },
            Column.Number("ppm", peak => readings[peak].ErrorPpm, 1),
            Column.Probability("Probability", peak => Math.Round(readings[peak].Probability, 4)),
        ];
        table.Filters =
        [
            new Filter("Annotated", peak => results[peak].IsCalled),
            new Filter("Unknown", peak => results[peak].Relation is not null),
            new Filter("Unexplained", peak => results[peak] is { IsCalled: false, Relation: null }),
            .. RoleFilters.Select(kind => new Filter(kind.Name, peak => data.Lineage.Of(peak).Role == kind.Role)),
            new Filter("Not in blanks", peak => !data.IsInBlank(peak)),
            new Filter("Not converged", peak => !results[peak].IsConverged),
        ];
        var explanations = ReportRivals.Build(data, "Explanations", Rows.Indices(data.Shown(peaks.Count), peak => peak), _ => -1);
        table.Details = [new Panels(explanations, Spectrum(data, readings))];
        return table;
    }

    private static Reading Read(ReportData data, int peak)
    {
        var tables = data.Result.Tables;
        return data.Annotation.Peaks[peak] switch
        {
            { IsCalled: true, Calls: [var call, ..] } => new(
                call.Formula,
                data.Name(call.Formula),
                data.Lineage.IonName(call),
                call.Isotopologue.ToString(),
                call.Instance < 0 ? "" : tables.InstanceId(call.Instance),
                data.ErrorPpm(peak, call),
                call.Probability
            ),
            { Relation: { } relation } => new(
                -1,
                relation.IsCompound ? "unknown" : "",
                data.Lineage.IonName(relation),
                relation.Isotopologue.ToString(),
                tables.UnknownId(relation.Anchor),
                double.NaN,
                relation.Probability
            ),
            _ => Unexplained,
        };
    }

    /// <summary>The features that share the selected one's group, which for an unknown compound is all that is known of it.</summary>
    private static Plot? Spectrum(ReportData data, Reading[] readings)
    {
        var grouped = Rows.Where(readings.Length, peak => readings[peak].Group.Length > 0);
        if (grouped.Length == 0 || data.Peaks.SampleCount == 0)
            return null;

        // A group goes by its first peak, which is its strongest.
        var strongest = new Dictionary<string, int> { [""] = -1 };
        foreach (var peak in grouped)
            strongest.TryAdd(readings[peak].Group, peak);
        var owners = Rows.Indices(readings.Length, peak => strongest[readings[peak].Group]);
        var percents = ReportData.Of(grouped, peak => Math.Round(100 * data.Intensity(peak) / data.Intensity(owners[peak]), 2));
        var sticks = Series.Sticks("", ReportData.Of(grouped, peak => Math.Round(data.Mz[peak], 4)), percents) with
        {
            Owners = Rows.Indices(grouped.Length, i => owners[grouped[i]]),
            Labels = Rows.Texts(grouped.Length, i =>
                readings[grouped[i]] is { Isotope: "M", Ion: { Length: > 0 } ion } ? ion : readings[grouped[i]].Isotope
            ),
            Links = new RowLinks(data.Features, grouped),
        };
        return new Plot("Spectrum of its group", "m/z", new Axis("Intensity (%)", IsLog: true, Max: 300), sticks)
        {
            OwnerOfRow = owners,
            HeightPixels = 210,
        };
    }

    /// <summary>A feature's best explanation, as <c>features.tsv</c> gives it.</summary>
    private sealed record Reading(int Formula, string Name, string Ion, string Isotope, string Group, double ErrorPpm, double Probability);
}
