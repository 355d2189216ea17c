using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>
/// Fits what bears on a formula's anchor alone: presence rates, intensities, ion shares and the mass calibration.
/// These move slowly under plain EM, so between fits the sightings are reweighted in place of being sampled again.
/// </summary>
internal sealed class AnchorFit(Study study, JointParameters start)
{
    private const int Iterations = 6;

    private readonly PresenceFit presenceFit = new(study, start.Presence.Rates[0]);

    /// <param name="sampled">Sorted by <see cref="PresenceChain.Compare"/>.</param>
    /// <param name="peakCounts">Of the windows that were sampled, at each knot of intensity.</param>
    public LearnedModel Fit(LearnedModel used, Sighting[] sampled, double[] peakCounts)
    {
        var prior = new InstancePrior(used, study.Instrument);
        var anchors = Array.ConvertAll(sampled, sighting => new Anchor(
            study.FormulaClasses[sighting.Formula],
            start.Intensity.Locate(study.Peaks.LogIntensity[sighting.Peak]),
            start.Mass.LogMz.Locate(Math.Log(study.Peaks.Mz[sighting.Peak])),
            MzIndex.ErrorPpm(study.Peaks.Mz[sighting.Peak], sighting.TheoreticalMz),
            prior.SeenStronger(sighting.Formula, sighting.Peak, study.Peaks.RtSeconds[sighting.Peak]),
            Isomers.TimeRatio(study, sighting.Formula, sighting.Peak)
        ));
        var model = new LearnedModel(used.Parameters, [], used.FormulaOdds);
        var usedWeights = Weigh(model, sampled, anchors, out var priorRatios);
        var sightings = sampled;
        var neighbours = presenceFit.CountNeighbours(used, sampled, PresenceChain.FirstProbabilities(sampled, priorRatios));
        var singled = presenceFit.Singled(neighbours);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var first = PresenceChain.FirstProbabilities(sightings, priorRatios);
            var presence = presenceFit.Fit(
                FitInstances(model.Parameters.Presence, sightings, anchors, first, peakCounts),
                singled,
                neighbours,
                sightings,
                first,
                peakCounts.Sum() / study.Peaks.Count
            );
            var parameters = model.Parameters with
            {
                Presence = presence,
                Mass = FitMass(model.Parameters.Mass, anchors, first),
                AnchorShares = FitShares(sightings, first),
            };
            model = new LearnedModel(parameters, [], presenceFit.FormulaOdds(presence, singled));
            sightings = Reweight(sampled, usedWeights, Weigh(model, sampled, anchors, out priorRatios));
        }

        var seen = PresenceChain.Likely(sightings, PresenceChain.FirstProbabilities(sightings, priorRatios), study);
        return new LearnedModel(model.Parameters, seen, model.FormulaOdds);
    }

    private double[] Weigh(LearnedModel model, Sighting[] sightings, Anchor[] anchors, out double[] priorRatios)
    {
        var prior = new InstancePrior(model, study.Instrument);
        var parameters = model.Parameters;
        var weights = new double[anchors.Length];
        priorRatios = new double[anchors.Length];
        for (var i = 0; i < anchors.Length; i++)
        {
            var (formulaClass, level, logMz, errorPpm, seenStronger, timeRatio) = anchors[i];
            var weight = prior.Weight(formulaClass, sightings[i].Formula, level, seenStronger);
            priorRatios[i] = prior.First(formulaClass, sightings[i].Formula, level) / weight;
            weights[i] =
                weight
                * parameters.Presence.TimeFactor(timeRatio)
                * parameters.AnchorShares[sightings[i].Ion]
                * StudentT.Density(errorPpm - logMz.Read(parameters.Mass.BiasPpm), parameters.Mass.ScalePpm(logMz, level));
        }

        return weights;
    }

    /// <summary>Each peak's sightings compete with one another and with its other explanations, whose weight is unchanged.</summary>
    private Sighting[] Reweight(Sighting[] sampled, double[] usedWeights, double[] weights)
    {
        double[] before = new double[study.Peaks.Count];
        double[] after = new double[study.Peaks.Count];
        for (var i = 0; i < sampled.Length; i++)
        {
            before[sampled[i].Peak] += sampled[i].Probability;
            after[sampled[i].Peak] += sampled[i].Probability * weights[i] / usedWeights[i];
        }

        var reweighted = new Sighting[sampled.Length];
        for (var i = 0; i < sampled.Length; i++)
        {
            var factor = weights[i] / usedWeights[i] / (Math.Max(0, 1 - before[sampled[i].Peak]) + after[sampled[i].Peak]);
            reweighted[i] = sampled[i] with
            {
                Probability = sampled[i].Probability * factor,
                Hazard = Math.Min(1, sampled[i].Hazard * factor),
            };
        }

        return reweighted;
    }

    /// <summary>How many instances a present formula has, how strong they are, and how often they elute when expected.</summary>
    private PresenceModel FitInstances(PresenceModel current, Sighting[] sightings, Anchor[] anchors, double[] first, double[] peakCounts)
    {
        const double PriorCompounds = 2;
        const double PriorTimes = 10;
        const double MaxAgreement = 0.98;
        double[] firstCounts = new double[peakCounts.Length];
        double[] furtherCounts = new double[peakCounts.Length];
        double timed = PriorTimes;
        double onTime = PriorTimes * start.Presence.TimeAgreement;
        for (var i = 0; i < anchors.Length; i++)
        {
            anchors[i].Level.Add(firstCounts, first[i]);
            anchors[i].Level.Add(furtherCounts, Math.Max(0, sightings[i].Probability - first[i]));
            if (anchors[i].TimeRatio is not 1 and var ratio)
            {
                timed += sightings[i].Probability;
                onTime += sightings[i].Probability * current.TimeAgreement * ratio / current.TimeFactor(ratio);
            }
        }

        return current with
        {
            FurtherRate = (furtherCounts.Sum() + (PriorCompounds * start.Presence.FurtherRate)) / (firstCounts.Sum() + PriorCompounds),
            FirstIntensity = Preference(firstCounts),
            FurtherIntensity = Preference(furtherCounts),
            TimeAgreement = Math.Min(MaxAgreement, onTime / timed),
        };

        double[] Preference(double[] counts)
        {
            var share = counts.Sum() / peakCounts.Sum();
            return CurveFit.Ratio(
                counts,
                Array.ConvertAll(peakCounts, peaks => peaks * share),
                start.Presence.FirstIntensity,
                priorTrials: 1
            );
        }
    }

    /// <summary>Further instances repeat their first one's error, so only first instances count as calibrants.</summary>
    private MassModel FitMass(MassModel mass, Anchor[] anchors, double[] first)
    {
        const double MinCalibrant = 0.005;
        const double MinSpreadPpm = 0.15;
        var calibrants = Enumerable.Range(0, anchors.Length).Where(i => first[i] >= MinCalibrant).ToArray();
        var fitted = BiasFit.Fit(mass, calibrants.Select(Point), study.Instrument.WindowPpm);
        var residuals = Array.ConvertAll(calibrants, i => new Residual(
            anchors[i].Level,
            anchors[i].ErrorPpm - anchors[i].LogMz.Read(fitted.BiasPpm),
            first[i]
        ));
        return fitted with { SpreadPpm = CurveFit.Spread(residuals, mass.SpreadPpm, start.Mass.SpreadPpm, MinSpreadPpm) };

        CalibrationPoint Point(int i)
        {
            var (_, level, logMz, errorPpm, _, _) = anchors[i];
            var weight = first[i] * StudentT.FitWeight(errorPpm - logMz.Read(mass.BiasPpm), mass.ScalePpm(logMz, level));
            return new CalibrationPoint(logMz, errorPpm, weight / Math.Pow(level.Read(mass.SpreadPpm), 2));
        }
    }

    private double[] FitShares(Sighting[] sightings, double[] first)
    {
        const double PriorAnchors = 30;
        var counts = Array.ConvertAll(start.AnchorShares, share => PriorAnchors * share);
        for (var i = 0; i < sightings.Length; i++)
            counts[sightings[i].Ion] += first[i];
        var total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }

    private readonly record struct Anchor(
        int FormulaClass,
        GridPoint Level,
        GridPoint LogMz,
        double ErrorPpm,
        double SeenStronger,
        double TimeRatio
    );
}
