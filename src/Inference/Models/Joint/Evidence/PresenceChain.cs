using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Follows each formula from its strongest sighting to its weakest. It is present if any of them holds as a first
/// instance; the raised prior that a further instance was sampled under is taken back out.
/// </summary>
internal static class PresenceChain
{
    public static int Compare(Sighting a, Sighting b) =>
        a.Formula != b.Formula ? a.Formula - b.Formula
        : a.Peak != b.Peak ? a.Peak - b.Peak
        : a.Ion - b.Ion;

    /// <summary>For each sighting, its first-instance prior over the prior that it was sampled under.</summary>
    public static double[] PriorRatios(Sighting[] sightings, Study study, LearnedModel model)
    {
        var prior = new InstancePrior(model, study.Instrument);
        return Array.ConvertAll(sightings, sighting =>
        {
            var formulaClass = study.FormulaClasses[sighting.Formula];
            var level = model.Parameters.Intensity.Locate(study.Peaks.LogIntensity[sighting.Peak]);
            return prior.First(formulaClass, sighting.Formula, level)
                / prior.Weight(
                    formulaClass,
                    sighting.Formula,
                    level,
                    prior.SeenStronger(sighting.Formula, sighting.Peak, study.Peaks.RtSeconds[sighting.Peak])
                );
        });
    }

    /// <summary>For each sighting, the probability that it is its formula's first instance. A formula's add up to its presence.</summary>
    /// <param name="sightings">Sorted by <see cref="Compare"/>.</param>
    public static double[] FirstProbabilities(Sighting[] sightings, double[] priorRatios)
    {
        var first = new double[sightings.Length];
        var unseen = 1.0;
        for (var i = 0; i < sightings.Length; i++)
        {
            if (i > 0 && sightings[i].Formula != sightings[i - 1].Formula)
                unseen = 1;
            first[i] = unseen * sightings[i].HazardAsFirst(priorRatios[i]);
            unseen -= first[i];
        }

        return first;
    }

    /// <summary>Leaves out those too unlikely to change any prior.</summary>
    public static FirstInstance[] Likely(Sighting[] sightings, double[] firstProbabilities, Study study) =>
        [
            .. sightings
                .Zip(firstProbabilities, (sighting, first) =>
                    new FirstInstance(sighting.Formula, sighting.Peak, study.Peaks.RtSeconds[sighting.Peak], first)
                )
                .Where(first => first.Probability >= 0.001),
        ];
}
