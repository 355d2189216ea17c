using Ionweave.Inference.Data;
using Ionweave.Inference.Joint;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Learning;

/// <summary>
/// Fits what bears on a formula's anchor alone: presence rates, intensities, ion shares and the mass calibration.
/// These move slowly under plain EM, so between fits the sightings are reweighted in place of being sampled again.
/// </summary>
internal sealed class AnchorFit
{
    private const int Iterations = 6;
    private const double MaxRate = 0.95;

    private readonly Study study;
    private readonly JointParameters start;
    private readonly double[] peakCounts;
    private readonly int[] formulasInRange = new int[FormulaClasses.Count];

    public AnchorFit(Study study, JointParameters start)
    {
        this.study = study;
        this.start = start;
        peakCounts = StartingParameters.CountPeaks(study.Peaks, start.Intensity);

        // A formula outside the scanned range could not have been seen, and says nothing about the rate.
        var principal = study.Ions[Chemistry.IonList.Principal(study.Ions)].Adduct;
        var (lightest, heaviest) = (principal.ToNeutralMass(study.Peaks.Mz.Min()) - 1, principal.ToNeutralMass(study.Peaks.Mz.Max()) + 1);
        for (var f = 0; f < study.Candidates.Length; f++)
        {
            var mass = study.Candidates[f].Formula.MonoisotopicMass;
            if (mass >= lightest && mass <= heaviest)
                formulasInRange[study.FormulaClasses[f]]++;
        }
    }

    /// <param name="sampled">Sorted by <see cref="PresenceChain.Compare"/>.</param>
    public LearnedModel Fit(LearnedModel used, Sighting[] sampled)
    {
        var prior = new InstancePrior(used.Parameters.Presence, used.Seen, study.Instrument);
        var anchors = Array.ConvertAll(
            sampled,
            sighting => new Anchor(
                study.FormulaClasses[sighting.Formula],
                start.Intensity.Locate(study.Peaks.LogIntensity[sighting.Peak]),
                start.Mass.LogMz.Locate(Math.Log(study.Peaks.Mz[sighting.Peak])),
                MzIndex.ErrorPpm(study.Peaks.Mz[sighting.Peak], sighting.TheoreticalMz),
                prior.SeenStronger(sighting.Formula, sighting.Peak, study.Peaks.RtSeconds[sighting.Peak])
            )
        );
        var parameters = used.Parameters;
        var usedWeights = Weigh(parameters, sampled, anchors, out var priorRatios);
        var sightings = sampled;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var first = PresenceChain.FirstProbabilities(sightings, priorRatios);
            parameters = parameters with
            {
                Presence = FitPresence(sightings, anchors, first),
                Mass = FitMass(parameters.Mass, anchors, first),
                AnchorShares = FitShares(sightings, first),
            };
            sightings = Reweight(sampled, usedWeights, Weigh(parameters, sampled, anchors, out priorRatios));
        }

        return new LearnedModel(
            parameters,
            PresenceChain.Likely(sightings, PresenceChain.FirstProbabilities(sightings, priorRatios), study)
        );
    }

    private double[] Weigh(JointParameters parameters, Sighting[] sightings, Anchor[] anchors, out double[] priorRatios)
    {
        var prior = new InstancePrior(parameters.Presence, [], study.Instrument);
        var weights = new double[anchors.Length];
        priorRatios = new double[anchors.Length];
        for (var i = 0; i < anchors.Length; i++)
        {
            var (formulaClass, level, logMz, errorPpm, seenStronger) = anchors[i];
            var weight = prior.Weight(formulaClass, level, seenStronger);
            priorRatios[i] = prior.First(formulaClass, level) / weight;
            weights[i] =
                weight
                * parameters.AnchorShares[sightings[i].Ion]
                * StudentT.Density(errorPpm - logMz.Read(parameters.Mass.BiasPpm), parameters.Mass.ScalePpm(logMz, level));
        }

        return weights;
    }

    /// <summary>Each peak's sightings compete with one another and with its other explanations, whose weight is unchanged.</summary>
    private Sighting[] Reweight(Sighting[] sampled, double[] usedWeights, double[] weights)
    {
        double[] before = new double[study.Peaks.Count],
            after = new double[study.Peaks.Count];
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

    private PresenceModel FitPresence(Sighting[] sightings, Anchor[] anchors, double[] first)
    {
        const double PriorCompounds = 2;
        var present = new double[FormulaClasses.Count];
        double[] firstCounts = new double[peakCounts.Length],
            furtherCounts = new double[peakCounts.Length];
        for (var i = 0; i < anchors.Length; i++)
        {
            present[anchors[i].FormulaClass] += first[i];
            anchors[i].Level.Add(firstCounts, first[i]);
            anchors[i].Level.Add(furtherCounts, Math.Max(0, sightings[i].Probability - first[i]));
        }

        var overall = Rate(present.Sum(), formulasInRange.Sum(), start.Presence.Rates[0]);
        return new PresenceModel(
            [.. present.Zip(formulasInRange, (count, formulas) => Rate(count, formulas, overall))],
            (furtherCounts.Sum() + (PriorCompounds * start.Presence.FurtherRate)) / (present.Sum() + PriorCompounds),
            Preference(firstCounts),
            Preference(furtherCounts)
        );

        static double Rate(double count, int formulas, double prior) =>
            Math.Min(MaxRate, (count + PriorCompounds) / (formulas + (PriorCompounds / prior)));

        double[] Preference(double[] counts)
        {
            var share = counts.Sum() / study.Peaks.Count;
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
        const double MinCalibrant = 0.005,
            MinSpreadPpm = 0.15;
        var calibrants = Enumerable.Range(0, anchors.Length).Where(i => first[i] >= MinCalibrant).ToArray();
        var fitted = BiasFit.Fit(mass, calibrants.Select(Point), study.Instrument.WindowPpm);
        var residuals = Array.ConvertAll(
            calibrants,
            i => new Residual(anchors[i].Level, anchors[i].ErrorPpm - anchors[i].LogMz.Read(fitted.BiasPpm), first[i])
        );
        return fitted with { SpreadPpm = CurveFit.Spread(residuals, mass.SpreadPpm, start.Mass.SpreadPpm, MinSpreadPpm) };

        CalibrationPoint Point(int i)
        {
            var (_, level, logMz, errorPpm, _) = anchors[i];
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

    private readonly record struct Anchor(int FormulaClass, GridPoint Level, GridPoint LogMz, double ErrorPpm, double SeenStronger);
}
