using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>
/// Fits what bears on a formula's anchor alone: presence rates, intensities, ion shares, times and the mass calibration.
/// These move slowly under plain EM, so between fits the anchors are reweighted in place of being sampled again.
/// </summary>
internal sealed class AnchorFit(Study study, JointDatabase database, JointParameters start)
{
    private readonly PresenceFit presenceFit = new(study, start.Presence.Rates[0]);

    /// <returns>The new model, and the anchors as it would have them.</returns>
    public (LearnedModel Model, AnchorPosterior[] Anchors) Fit(LearnedModel used, Statistics seen)
    {
        var prior = new InstancePrior(used, study.Instrument);
        var peaks = study.Peaks;
        var samples = Array.ConvertAll(seen.Anchors, anchor => new AnchorSample(
            anchor,
            First: 0,
            database.IonClasses[anchor.Formula],
            start.Intensity.Locate(peaks.LogIntensity[anchor.Peak]),
            start.Mass.LogMz.Locate(Math.Log(peaks.Mz[anchor.Peak])),
            start.Mass.Seconds.Locate(peaks.RtSeconds[anchor.Peak]),
            MzIndex.ErrorPpm(peaks.Mz[anchor.Peak], anchor.TheoreticalMz),
            prior.SeenStronger(anchor.Formula, anchor.Peak, peaks.RtSeconds[anchor.Peak]),
            Isomers.TimeRatio(study, anchor.Formula, anchor.Peak)
        ));
        var model = new LearnedModel(used.Parameters, [], used.FormulaOdds, []);
        var usedWeights = Weigh(model, samples, out var priorRatios);
        var anchors = seen.Anchors;
        var first = PresenceChain.FirstProbabilities(anchors, priorRatios, study);
        var neighbours = NeighbourEvidence.Count(study, used, anchors, first);
        var exceptions = presenceFit.Exceptions(neighbours);
        for (var iteration = 0; iteration < Tuning.Learning.Reweightings; iteration++)
        {
            for (var i = 0; i < samples.Length; i++)
                samples[i] = samples[i] with { Posterior = anchors[i], First = first[i] };
            var parameters = model.Parameters.FitAnchors(start, samples, seen, study);
            parameters = presenceFit.Fit(parameters, exceptions, neighbours, samples, seen.PeakCounts.Sum() / peaks.Count);
            model = new LearnedModel(
                parameters,
                [],
                presenceFit.FormulaOdds(parameters, exceptions, iteration > 0 ? model.FormulaOdds : null),
                []
            );
            anchors = Reweight(seen.Anchors, usedWeights, Weigh(model, samples, out priorRatios));
            first = PresenceChain.FirstProbabilities(anchors, priorRatios, study);
        }

        return (new LearnedModel(model.Parameters, PresenceChain.Likely(anchors, first, study), model.FormulaOdds, seen.Parents), anchors);
    }

    /// <summary>The factors of each anchor that this fit changes.</summary>
    private double[] Weigh(LearnedModel model, AnchorSample[] samples, out double[] priorRatios)
    {
        var prior = new InstancePrior(model, study.Instrument);
        var parameters = model.Parameters;
        var weights = new double[samples.Length];
        priorRatios = new double[samples.Length];
        for (var i = 0; i < samples.Length; i++)
        {
            ref readonly var sample = ref samples[i];
            var formula = sample.Posterior.Formula;
            var weight = prior.Weight(study.FormulaClasses[formula], formula, sample.Level, sample.SeenStronger);
            priorRatios[i] = prior.First(study.FormulaClasses[formula], formula, sample.Level) / weight;
            weights[i] =
                weight
                * parameters.Time.Factor(sample.TimeRatio)
                * parameters.Ions.AnchorShares[(int)sample.IonClass][sample.Posterior.Ion]
                * MassEvidence.Density(parameters.Mass.ResidualPpm(sample), parameters.Mass.ScalePpm(sample.LogMz, sample.Level));
        }

        return weights;
    }

    /// <summary>Each peak's formulas compete with one another and with its other explanations, whose weight is unchanged.</summary>
    private AnchorPosterior[] Reweight(AnchorPosterior[] sampled, double[] usedWeights, double[] weights)
    {
        double[] before = new double[study.Peaks.Count];
        double[] after = new double[study.Peaks.Count];
        for (var i = 0; i < sampled.Length; i++)
        {
            before[sampled[i].Peak] += sampled[i].Probability;
            after[sampled[i].Peak] += sampled[i].Probability * weights[i] / usedWeights[i];
        }

        var reweighted = new AnchorPosterior[sampled.Length];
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
}
