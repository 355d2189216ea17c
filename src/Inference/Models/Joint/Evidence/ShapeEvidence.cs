using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The peaks of one compound have the same elution profile in the raw runs.</summary>
internal sealed record ShapeEvidence(BinRatios Bins) : IDescribed
{
    public static ShapeEvidence Start(Study study)
    {
        var slope = study.PeakShapes is null ? 0 : Tuning.Start.CosineSlope;
        var chance = new PeakComparer(study.Peaks, study.PeakShapes, study.Instrument).ChanceShapes();
        return new(BinRatios.Start(chance, bin => slope * PeakComparer.LowestCosine(bin), PeakComparer.Stratum));
    }

    public static ShapeEvidence Fit(ShapeEvidence prior, Statistics seen, Study study) =>
        study.PeakShapes is null ? prior : new(prior.Bins.Fit(seen, link => link.Likeness.ShapeBin));

    public double Factor(LinkKind kind, Likeness likeness) => Bins.Ratios[(int)kind][likeness.ShapeBin];

    public void Describe(LearnedValues values, Study study)
    {
        const string Table = "shape_ratios";
        values.Json[Table] = null;
        if (study.PeakShapes is null)
            return;
        var bins = Enumerable.Range(1, PeakComparer.ShapeBinCount - 1);
        values.Column(Table, "weak", bins.Select(bin => (JsonNode)(PeakComparer.Stratum(bin) == 2)));
        values.Column(Table, "from_cosine", bins.Select(PeakComparer.LowestCosine));
        values.Column(Table, "isotopologues", Bins.Ratios[(int)LinkKind.Isotopologue][1..]);
        values.Column(Table, "adducts", Bins.Ratios[(int)LinkKind.Satellite][1..]);
    }
}
