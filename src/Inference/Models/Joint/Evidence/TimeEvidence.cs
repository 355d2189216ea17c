using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>A formula is likelier at the library's or the predicted time of one of its compounds.</summary>
/// <param name="Agreement">The share of instances that elute when one of their formula's compounds is expected to.</param>
internal sealed record TimeEvidence(double Agreement) : IDescribed
{
    public static TimeEvidence Start() => new(Tuning.Start.TimeAgreement);

    /// <summary>The rest are isomers that the library lacks, or its mistakes, so a wrong time never rules a formula out.</summary>
    /// <param name="timeRatio">See <see cref="Isomers.TimeRatio(Study, int, int)"/>.</param>
    public double Factor(double timeRatio) => 1 + (Agreement * (timeRatio - 1));

    public TimeEvidence Fit(TimeEvidence prior, AnchorSample[] anchors)
    {
        var timed = Tuning.Learning.PriorTimes;
        var onTime = timed * prior.Agreement;
        foreach (var anchor in anchors.Where(anchor => anchor.TimeRatio != 1))
        {
            timed += anchor.Posterior.Probability;
            onTime += anchor.Posterior.Probability * Agreement * anchor.TimeRatio / Factor(anchor.TimeRatio);
        }

        return new TimeEvidence(Math.Min(Tuning.Learning.MaxTimeAgreement, onTime / timed));
    }

    public void Describe(LearnedValues values, Study study) =>
        values.Set("time_agreement", study.ExpectedTimes is null ? double.NaN : Agreement);
}
