using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

internal sealed record DesignReport(MrmModel Model, DesignedPrecursor[] Designs, CandidateList Candidates, PanelSettings Settings) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var shared = Array.FindAll(Designs, design => design.Precursor.Targets.Length > 1);
        var headlines = new Headlines(
            new Headline($"{Candidates.Targets.Length:N0}", "candidates", $"{Candidates.Skipped.Count:N0} skipped"),
            new Headline($"{Designs.Length:N0}", "precursors", $"{shared.Length:N0} with rival candidates"),
            new Headline($"{Designs.Sum(design => design.Panel.Transitions.Length):N0}", "transitions", $"in {SkylineList.FileName}")
        );
        var caveat = new Paragraph(
            "Transitions are predicted, and no substitute for a standard. "
                + "The figures here are the model's own, and optimistic, as they take transitions as independent; "
                + "\"ionweave mrm evaluate\" measures detection and ranks on real spectra."
        );
        return run.StartReport("MRM panels", headlines, caveat, shared.Length == 0 ? null : new Panels(Uncertainty(shared), Rivals(shared)))
            .Section("Precursors", Precursors(Designs, Model.BandEnergiesEv))
            .Section("Methods", run.MethodsSection(MrmMethods.Of(Model, run.Version, MrmMethods.Panels(Settings))));
    }

    private static double BitsAfter(DesignedPrecursor design, int transitions) =>
        design.Panel.Transitions.Take(transitions).LastOrDefault()?.EntropyBits
        ?? GreedyPanel.EntropyOf(design.Precursor.Priors()) / Math.Log(2);

    private static Plot Uncertainty(DesignedPrecursor[] designs)
    {
        var count = 1 + designs.Max(design => design.Panel.Transitions.Length);
        return new Plot(
            "Expected uncertainty about the structure",
            "Transitions",
            new Axis("Bits", Min: 0),
            Series.Line(
                "",
                Rows.Numbers(count, size => size),
                Rows.Numbers(count, size => designs.Average(design => BitsAfter(design, size)))
            )
        )
        {
            Caption = "The mean over precursors with rival candidates. One bit is a toss-up between two.",
        };
    }

    private static Plot Rivals(DesignedPrecursor[] designs)
    {
        var counts = designs.CountBy(design => design.Precursor.Targets.Length).OrderBy(count => count.Key).ToArray();
        return new Plot(
            "Precursors with rival candidates",
            "Candidates",
            "Precursors",
            Series.Sticks("", Rows.Numbers(counts.Length, row => counts[row].Key), Rows.Numbers(counts.Length, row => counts[row].Value))
        );
    }

    private static Table Precursors(DesignedPrecursor[] designs, double[] energiesEv)
    {
        var transitions = designs
            .SelectMany((design, owner) => design.Panel.Transitions.Select(item => (Owner: owner, Item: item)))
            .ToArray();
        var targets = designs
            .SelectMany(
                (design, owner) =>
                    design.Precursor.Targets.Zip(design.Precursor.Priors(), (item, prior) => (Owner: owner, Item: item, Prior: prior))
            )
            .ToArray();
        var panel = new Table("Transitions", transitions.Length)
        {
            Owners = Rows.Indices(transitions.Length, row => transitions[row].Owner),
            Columns =
            [
                Column.Number("Product m/z", row => transitions[row].Item.ProductMz, 3),
                Column.Formula("Likely formula", row => transitions[row].Item.Formula),
                Column.Number("eV", row => energiesEv[(int)transitions[row].Item.Product.Band]),
                Column.Probability("Probability", row => Math.Round(transitions[row].Item.Probability, 3)),
                Column.Number("Bits left", row => transitions[row].Item.EntropyBits, 2),
            ],
        };
        var rivals = new Table("Candidates", targets.Length)
        {
            Owners = Rows.Indices(targets.Length, row => targets[row].Owner),
            Columns =
            [
                Column.Text("Name", row => targets[row].Item.Name),
                Column.Formula("Formula", row => $"{targets[row].Item.Formula}"),
                Column.Probability("Prior", row => Math.Round(targets[row].Prior, 3)),
            ],
        };
        return new Table("Precursors", designs.Length)
        {
            Filters = [new Filter("With rivals", row => designs[row].Precursor.Targets.Length > 1)],
            Columns =
            [
                Column.Number("m/z", row => designs[row].Precursor.BinMz, 1),
                Column.Text("Polarity", row => designs[row].Precursor.Polarity.Name()),
                Column.Text("Names", row => SkylineList.Names(designs[row].Precursor.Targets)),
                Column.Number("Candidates", row => designs[row].Precursor.Targets.Length),
                Column.Number("Bits before", row => BitsAfter(designs[row], 0), 2),
                Column.Number("Bits after", row => BitsAfter(designs[row], GreedyPanel.MaxSize), 2),
            ],
            Details = [new Panels(panel, rivals)],
        };
    }
}
