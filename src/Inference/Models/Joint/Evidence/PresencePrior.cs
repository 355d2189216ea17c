using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The learned part of an instance's prior, which <see cref="InstancePrior"/> puts together.</summary>
/// <param name="Rates">For each class of formula, the share that is present.</param>
/// <param name="FurtherRate">Further instances for each formula that is present.</param>
/// <param name="FirstIntensity">How much likelier an intensity is for a formula's strongest anchor than for any peak.</param>
internal sealed record PresencePrior(double[] Rates, double FurtherRate, double[] FirstIntensity, double[] FurtherIntensity) : IDescribed
{
    public static PresencePrior Start(Study study, Grid intensity)
    {
        var start = Tuning.Start;
        var rate = Math.Min(start.MaxPresence, (start.Compounds + (start.CompoundsPerPeak * study.Peaks.Count)) / study.Candidates.Count);
        return new PresencePrior(Arrays.Filled(FormulaClasses.Count, rate), start.FurtherRate, intensity.Flat(1), intensity.Flat(1));
    }

    /// <summary>How many instances a present formula has, and how strong they are.</summary>
    public PresencePrior FitInstances(PresencePrior prior, AnchorSample[] anchors, double[] peakCounts)
    {
        var tuning = Tuning.Learning;
        var firsts = new double[peakCounts.Length];
        var furthers = new double[peakCounts.Length];
        foreach (var anchor in anchors)
        {
            anchor.Level.Add(firsts, anchor.First);
            anchor.Level.Add(furthers, Math.Max(0, anchor.Posterior.Probability - anchor.First));
        }

        var furtherRate = (furthers.Sum() + (tuning.PriorCompounds * prior.FurtherRate)) / (firsts.Sum() + tuning.PriorCompounds);
        return new PresencePrior(Rates, furtherRate, Preference(firsts), Preference(furthers));

        double[] Preference(double[] counts)
        {
            var share = counts.Sum() / peakCounts.Sum();
            return CurveFit.Ratio(
                counts,
                Array.ConvertAll(peakCounts, peaks => peaks * share),
                prior.FirstIntensity,
                tuning.PriorIntensities
            );
        }
    }

    public void Describe(LearnedValues values, Study study)
    {
        var rates = new JsonObject();
        foreach (var formulaClass in study.FormulaClasses.Distinct().Order())
            rates[study.HasFlatPrior ? "all" : FormulaClasses.Name(formulaClass)] = LearnedValues.Rounded(Rates[formulaClass]);
        values.Json["presence_rates"] = rates;
        values.Set("further_instances_per_formula", FurtherRate);
    }
}
