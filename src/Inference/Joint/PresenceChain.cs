namespace Ionweave.Inference.Joint;

/// <summary>
/// Follows each formula from its strongest sighting to its weakest. It is present if any of them holds as a first
/// instance; the raised prior that a further instance was sampled under is taken back out.
/// </summary>
internal static class PresenceChain
{
    public static int Compare(Sighting a, Sighting b) =>
        a.Formula != b.Formula ? a.Formula - b.Formula : a.Peak != b.Peak ? a.Peak - b.Peak : a.Ion - b.Ion;

    /// <summary>For each sighting, its first-instance prior over the prior that it was sampled under.</summary>
    public static double[] PriorRatios(Sighting[] sightings, Study study, JointParameters parameters, SeenSoFar[] seen)
    {
        var prior = new InstancePrior(parameters.Presence, seen);
        return Array.ConvertAll(sightings, sighting =>
        {
            var (formulaClass, level) = (study.FormulaClasses[sighting.Formula], parameters.Intensity.Locate(study.Peaks.LogIntensity[sighting.Peak]));
            return prior.First(formulaClass, level) / prior.Weight(formulaClass, level, prior.SeenStronger(sighting.Formula, sighting.Peak));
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
            if (i > 0 && sightings[i].Formula != sightings[i - 1].Formula) unseen = 1;
            unseen -= first[i] = unseen * sightings[i].HazardAsFirst(priorRatios[i]);
        }

        return first;
    }

    public static SeenSoFar[] Accumulate(Sighting[] sightings, double[] firstProbabilities)
    {
        // A smaller step changes no prior by more than a percent or so.
        const double MinStep = 0.01;
        var seen = new List<SeenSoFar>();
        double total = 0, listed = 0;
        for (var i = 0; i < sightings.Length; i++)
        {
            if (i > 0 && sightings[i].Formula != sightings[i - 1].Formula) total = listed = 0;
            total = Math.Min(1, total + firstProbabilities[i]);
            if (total - listed > MinStep * Math.Max(1 - listed, 0.01)) seen.Add(new SeenSoFar(sightings[i].Formula, sightings[i].Peak, listed = total));
        }

        return [.. seen];
    }
}
