using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

internal sealed record RankReport(MrmModel Model, RankedObservation[] Rankings) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var targets = Rankings.SelectMany((ranking, owner) => ranking.Targets.Select(item => (Owner: owner, Item: item))).ToArray();
        var rivals = new Table("Candidates", targets.Length)
        {
            Owners = Rows.Indices(targets.Length, row => targets[row].Owner),
            Columns =
            [
                Column.Text("Name", row => targets[row].Item.Target.Name),
                Column.Formula("Formula", row => $"{targets[row].Item.Target.Formula}"),
                Column.Probability("Probability", row => targets[row].Item.Probability),
                Column.Probability("Prior", row => targets[row].Item.Prior),
            ],
        };
        var best = new Table("Best candidates", Rankings.Length)
        {
            Columns =
            [
                Column.Text("Name", row => Rankings[row].Targets[0].Target.Name),
                Column.Text("Sample", row => Rankings[row].Observation.Sample),
                Column.Number("m/z", row => Rankings[row].Observation.Precursor.BinMz, 1),
                Column.Text("Polarity", row => Rankings[row].Observation.Precursor.Polarity.Name()),
                Column.Probability("Probability", row => Rankings[row].Targets[0].Probability),
                Column.Number("Candidates", row => Rankings[row].Targets.Length),
                Column.Number("Detected", row => Rankings[row].Detected),
                Column.Number("Transitions", row => Rankings[row].Used),
            ],
            Details = [rivals],
        };
        return run.StartReport(
                "MRM ranks",
                new Headlines(new Headline($"{Rankings.Length:N0}", "precursors ranked")),
                new Paragraph(
                    "A probability takes for granted that one of the candidates gave the signal, and that transitions are independent."
                )
            )
            .Section("Ranks", best)
            .Section("Methods", run.MethodsSection(MrmMethods.Of(Model, run.Version, MrmMethods.Ranks)));
    }
}
