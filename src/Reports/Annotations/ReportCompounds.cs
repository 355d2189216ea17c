using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra.Library;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The table of compounds, with the ions, rivals and evidence of the selected one.</summary>
internal static class ReportCompounds
{
    private const int PlotPixels = 230;

    // Keeps a cohort of many samples from filling the page; the likeliest compounds come first.
    private const int MaxProfileBars = 100_000;

    public static Table Build(ReportData data)
    {
        var table = data.Compounds;
        var compounds = data.Annotation.Compounds;
        var ions = new ReportIons(data);
        var instances = MainInstances(data);
        var identities = new ReportInstances(data);
        var contaminants = Rows.Texts(compounds.Length, row =>
            data.Result.Tables.Contaminant(compounds[row].Formula, compounds[row].Anchor)
        );
        table.VisibleRows = 9;
        table.WhenEmpty = "No formula of the database has any support. Check the polarity, the database and --ppm.";
        table.Columns =
        [
            Column.Text("Compound", identities.Heading) with
            {
                Help = "Isomers share a formula, and so its probability. Those identified at level 1 or 2 stand for it.",
            },
            Column.Formula("Formula", row => data.Formula(compounds[row].Formula)),
            Column.Probability("Probability", row => compounds[row].Probability) with
            {
                Help = "That the formula is in the sample and was detected.",
            },
            Column.Number("q-value", row => compounds[row].QValue, 4) with
            {
                Help = "The expected share of absent formulas among those at least this likely.",
            },
            Column.Number("Level", identities.BestLevel) with
            {
                Help = $"The best among its instances. {ReportInstances.Scale}",
            },
            Column.Number("Mass", row => data.Study.Candidates[compounds[row].Formula].Formula.MonoisotopicMass, 4),
            Column.Number(ReportData.TimeLabel, row => data.Peaks.RtSeconds[compounds[row].Anchor], 1),
            Column.Magnitude("Intensity", row => data.Intensity(compounds[row].Anchor)) with
            {
                Help = "The mean of its main feature.",
            },
            Column.Number("Features", row => compounds[row].PeakCount) with
            {
                Help = "Those that are more likely its own than not, without duplicates.",
            },
            Column.Text("Ions", row => ions.Likely(row, FeatureRole.Ion)),
            Column.Text("Fragments", row => ions.Likely(row, FeatureRole.Fragment)) with
            {
                Help = "What it breaks into in the ion source, named by the loss.",
            },
            Array.TrueForAll(contaminants, text => text.Length == 0) ? null : Column.Text("Contaminant", row => contaminants[row]),
            .. Array.ConvertAll(DetailColumns(data, instances, identities), column => column with { IsDetail = true }),
        ];
        table.Filters =
        [
            new Filter($"q ≤ {ReportData.MaxQValue}", row => compounds[row].QValue <= ReportData.MaxQValue),
            new Filter("Level 1 or 2", row => identities.BestLevel(row) <= ConfidenceLevels.Probable),
            new Filter("Two features or more", row => compounds[row].PeakCount >= 2),
            new Filter("No contaminant", row => contaminants[row].Length == 0),
            new Filter("Not in blanks", row => !data.IsInBlank(compounds[row].Anchor)),
            new Filter("Not converged", row => !compounds[row].Precision.IsConverged),
        ];
        var anchors = Rows.Indices(data.Shown(compounds.Length), row => compounds[row].Anchor);
        var rivals = ReportRivals.Build(data, "Rivals for its main feature", anchors, row => compounds[row].Formula);
        table.Details =
        [
            new Panels(
                ions.Build(PlotPixels),
                new Panels(rivals, new Panels(Evidence(instances[..anchors.Length]), Profile(data))) { Columns = 1 }
            ),
            identities.Build(),
        ];
        return table;
    }

    private static Column[] DetailColumns(ReportData data, InstanceResult?[] instances, ReportInstances identities)
    {
        var compounds = data.Annotation.Compounds;
        return
        [
            Column.Text("Likeliest isomer", Isomer),
            Column.Text("In blanks", row => data.IsInBlank(compounds[row].Anchor) ? "yes" : ""),
            Column.Text("Converged", row => compounds[row].Precision.IsConverged ? "" : "no"),
            Column.Number("R-hat", row => compounds[row].Precision.RHat, 3),
            Column.Number("ESS", row => compounds[row].Precision.Ess),
            Column.Number("MCSE", row => compounds[row].Precision.Mcse is > 0 and var mcse ? mcse : double.NaN, 4),
            Column.Text("Ids", row => data.Result.Tables.Labels.Ids(data.Study.Candidates[compounds[row].Formula]).Replace(";", "; ")),
            // The name shows only the first few isomers, but a search should find any.
            Column.Text("Further isomers", FurtherIsomers),
        ];

        string Isomer(int row) =>
            instances[row] is { Isomer: >= 0 } instance && data.Study.Candidates[instance.Formula].Compounds is { Length: > 1 } isomers
                ? $"{isomers[instance.Isomer].Name} ({instance.IsomerProbability:0.00})"
                : "";

        string FurtherIsomers(int row)
        {
            var isomers = data.Study.Candidates[compounds[row].Formula].Compounds;
            var shown = identities.Heading(row).Split("; ");
            return string.Join("; ", isomers.Select(isomer => isomer.ListedName).Except(shown).Take(50));
        }
    }

    /// <summary>For each compound, its instance nearest in time to its anchor.</summary>
    private static InstanceResult?[] MainInstances(ReportData data)
    {
        var compounds = data.Annotation.Compounds;
        var seconds = data.Peaks.RtSeconds;
        var main = new InstanceResult?[compounds.Length];
        foreach (var instance in data.Annotation.Instances)
        {
            if (data.CompoundRow(instance.Formula) is not (>= 0 and var row))
                continue;
            var time = seconds[compounds[row].Anchor];
            if (main[row] is not { } known || Math.Abs(seconds[instance.Anchor] - time) < Math.Abs(seconds[known.Anchor] - time))
                main[row] = instance;
        }

        return main;
    }

    private static Plot? Evidence(InstanceResult?[] instances)
    {
        var rows = Rows.Where(instances.Length, row => instances[row]?.Evidence is not null);
        var kinds = Rows.Where(InstanceEvidence.Kinds.Length, kind =>
            Array.Exists(ReportData.Of(rows, row => Weight(row, kind)), value => value != 0)
        );
        if (kinds.Length == 0)
            return null;
        var count = rows.Length * kinds.Length;
        var places = Rows.Numbers(count, bar => bar % kinds.Length);
        var weights = Rows.Numbers(count, bar => Math.Round(Weight(rows[bar / kinds.Length], kinds[bar % kinds.Length]), 2));
        var owners = Rows.Indices(count, bar => rows[bar / kinds.Length]);
        return new Plot(
            "Evidence",
            "log₁₀ odds, against no listed formula",
            new Axis("") { Categories = Rows.Texts(kinds.Length, place => InstanceEvidence.Kinds[kinds[place]].Name) },
            Series.Bars("", places, Rows.Numbers(count, bar => weights[bar] >= 0 ? weights[bar] : double.NaN)) with
            {
                Owners = owners,
                Tone = Tone.Green,
            },
            Series.Bars("", places, Rows.Numbers(count, bar => weights[bar] < 0 ? weights[bar] : double.NaN)) with
            {
                Owners = owners,
                Tone = Tone.Red,
            }
        )
        {
            HeightPixels = PlotPixels,
            IsStacked = true,
        };

        double Weight(int row, int kind) => InstanceEvidence.Kinds[kind].Of(instances[row]!.Evidence!.Value);
    }

    private static Plot? Profile(ReportData data)
    {
        var compounds = data.Annotation.Compounds;
        var samples = data.Result.Features.Table.Samples;
        if (samples.Length < 2)
            return null;
        var count = Math.Min(compounds.Length, MaxProfileBars / samples.Length) * samples.Length;
        var bars = Series.Bars(
            "",
            Rows.Numbers(count, bar => bar % samples.Length),
            Rows.Numbers(count, bar =>
                data.Result.Features.Table.IntensitiesOf(data.Result.RowOfPeak[compounds[bar / samples.Length].Anchor])[
                    bar % samples.Length
                ]
            )
        );
        return new Plot(
            "Its main feature by sample",
            new Axis("") { Categories = samples },
            "Intensity",
            bars with
            {
                Owners = Rows.Indices(count, bar => bar / samples.Length),
            }
        )
        {
            HeightPixels = PlotPixels,
        };
    }
}
