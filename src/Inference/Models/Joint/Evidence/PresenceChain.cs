using System.Runtime.InteropServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Follows each formula from its strongest anchor to its weakest. One of its elution times is its first
/// instance, so their odds add up; the raised prior that a further instance was sampled under is taken back out.
/// </summary>
internal static class PresenceChain
{
    /// <summary>By formula, then peak, then ion. </summary>
    public static int[] Order(AnchorPosterior[] anchors)
    {
        var byPeak = Arrays.SortOrder(Array.ConvertAll(anchors, anchor => (anchor.Peak * 65_536.0) + anchor.Ion));
        return byPeak.At(Arrays.SortOrder(Array.ConvertAll(byPeak, i => (double)anchors[i].Formula)));
    }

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
    /// <param name="anchors">In their <see cref="Order"/>.</param>
    public static double[] FirstProbabilities(AnchorPosterior[] anchors, double[] priorRatios, Study study)
    {
        var first = new double[anchors.Length];
        var times = new List<(double Seconds, double Absent)>();
        for (int start = 0, end; start < anchors.Length; start = end)
        {
            // The elution times so far, each with the probability that the formula is absent there.
            times.Clear();
            var presence = 0.0;
            for (end = start; end < anchors.Length && anchors[end].Formula == anchors[start].Formula; end++)
            {
                var seconds = study.Peaks.RtSeconds[anchors[end].Peak];
                var absent = 1 - anchors[end].HazardAsFirst(priorRatios[end]);
                var odds = 0.0;
                var isNew = true;
                foreach (ref var time in CollectionsMarshal.AsSpan(times))
                {
                    if (isNew && Math.Abs(time.Seconds - seconds) <= study.Instrument.SameInstanceSeconds)
                    {
                        time.Absent *= absent;
                        isNew = false;
                    }

                    odds += (1 / time.Absent) - 1;
                }

                if (isNew)
                {
                    times.Add((seconds, absent));
                    odds += (1 / absent) - 1;
                }

                first[end] = Math.Max(0, 1 - (1 / (1 + odds)) - presence);
                presence += first[end];
            }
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
