using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The peaks of one compound rise and fall together across samples.</summary>
internal sealed record CorrelationEvidence(BinRatios Bins)
{
    public static CorrelationEvidence Start(Study study)
    {
        var slope = study.Peaks.SampleCount < Tuning.Laws.MinSamples ? 0 : Tuning.Start.CorrelationSlope;
        return new(BinRatios.Start(SampleProfiles.ChanceShares(study.Peaks), bin => slope * SampleProfiles.LowerEdge(bin), _ => 0));
    }

    public static CorrelationEvidence Fit(CorrelationEvidence prior, Statistics seen, Study study) =>
        study.Peaks.SampleCount < Tuning.Laws.MinSamples ? prior : new(prior.Bins.Fit(seen, link => link.Likeness.CorrelationBin));

    public double Factor(LinkKind kind, Likeness likeness) => Bins.Ratios[(int)kind][likeness.CorrelationBin];
}
