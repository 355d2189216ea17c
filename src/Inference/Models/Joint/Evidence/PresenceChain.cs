using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Follows each formula from its strongest anchor to its weakest. It is present if any of them holds as a first
/// instance; the raised prior that a further instance was sampled under is taken back out.
/// </summary>
internal static class PresenceChain
{
    public static int Compare(AnchorPosterior a, AnchorPosterior b) =>
        a.Formula != b.Formula ? a.Formula - b.Formula
        : a.Peak != b.Peak ? a.Peak - b.Peak
        : a.Ion - b.Ion;

    /// <summary>For each anchor, its first-instance prior over the prior that it was sampled under.</summary>
    public static double[] PriorRatios(AnchorPosterior[] anchors, Study study, LearnedModel model)
    {
        var prior = new InstancePrior(model, study.Instrument);
        return Array.ConvertAll(anchors, anchor =>
        {
            var formulaClass = study.FormulaClasses[anchor.Formula];
            var level = model.Parameters.Intensity.Locate(study.Peaks.LogIntensity[anchor.Peak]);
            return prior.First(formulaClass, anchor.Formula, level)
                / prior.Weight(
                    formulaClass,
                    anchor.Formula,
                    level,
                    prior.SeenStronger(anchor.Formula, anchor.Peak, study.Peaks.RtSeconds[anchor.Peak])
                );
        });
    }

    /// <summary>For each anchor, the probability that it is its formula's first instance. A formula's add up to its presence.</summary>
    /// <param name="anchors">Sorted by <see cref="Compare"/>.</param>
    public static double[] FirstProbabilities(AnchorPosterior[] anchors, double[] priorRatios)
    {
        var first = new double[anchors.Length];
        var unseen = 1.0;
        for (var i = 0; i < anchors.Length; i++)
        {
            if (i > 0 && anchors[i].Formula != anchors[i - 1].Formula)
                unseen = 1;
            first[i] = unseen * anchors[i].HazardAsFirst(priorRatios[i]);
            unseen -= first[i];
        }

        return first;
    }

    /// <summary>Leaves out those too unlikely to change any prior.</summary>
    public static FirstInstance[] Likely(AnchorPosterior[] anchors, double[] firstProbabilities, Study study) =>
        [
            .. anchors
                .Zip(firstProbabilities, (anchor, first) =>
                    new FirstInstance(anchor.Formula, anchor.Peak, study.Peaks.RtSeconds[anchor.Peak], first)
                )
                .Where(first => first.Probability >= Tuning.Learning.MinAnchor),
        ];
}
