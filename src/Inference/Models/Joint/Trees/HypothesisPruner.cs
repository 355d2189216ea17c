using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// Drops the hypotheses of one anchor that background, being a stronger peak's isotopologue or a rival far outweighs, and
/// bounds the number of the rest. Their weight passes to the unknown compound, so that the others gain nothing by it.
/// </summary>
internal sealed class HypothesisPruner(int peakCount)
{
    /// <summary>The lone unknown's weight is a divisor, and would be 0 where every ion shows something of its own.</summary>
    public const double LeastLoneWeight = 1e-30;

    private readonly double[] rivalLogGains = new double[peakCount];
    private readonly List<(int Peak, double Weight)> rivalOptions = [];
    private readonly List<(int Peak, double Weight)> options = [];
    private readonly List<double> bestLogOdds = [];

    /// <param name="hypotheses">The first, the lone unknown, always stays.</param>
    /// <param name="asIsotopologue">See <see cref="Standalone.AsIsotopologue"/>.</param>
    public void Prune(List<Hypothesis> hypotheses, double asIsotopologue)
    {
        bestLogOdds.Clear();
        var logOtherwise = Math.Log(1 + asIsotopologue);
        Hypothesis best = hypotheses[0];
        Hypothesis bestUnknown = best;
        foreach (var hypothesis in hypotheses)
        {
            bestLogOdds.Add(hypothesis.LogOdds - logOtherwise);
            if (hypothesis.LogOdds > best.LogOdds)
                best = hypothesis;
            if (hypothesis.Formula < 0 && hypothesis.LogOdds > bestUnknown.LogOdds)
                bestUnknown = hypothesis;
        }

        CompareWith(best, hypotheses);
        if (!ReferenceEquals(best, bestUnknown))
            CompareWith(bestUnknown, hypotheses);

        var cutOff =
            hypotheses.Count > Tuning.Pruning.MaxHypotheses
                ? bestLogOdds.OrderDescending().ElementAt(Tuning.Pruning.MaxHypotheses)
                : double.NegativeInfinity;
        var kept = 1;
        var droppedWeight = 0.0;
        for (var i = 1; i < hypotheses.Count; i++)
        {
            var hypothesis = hypotheses[i];
            if (
                bestLogOdds[i] > cutOff
                && bestLogOdds[i] >= Math.Log(hypothesis.Formula < 0 ? Tuning.Pruning.MinUnknownOdds : Tuning.Pruning.MinFormulaOdds)
            )
            {
                hypotheses[kept++] = hypothesis;
            }
            else
            {
                droppedWeight += hypothesis.Anchor.Weight;
            }
        }

        hypotheses.RemoveRange(kept, hypotheses.Count - kept);
        var lone = hypotheses[0].Anchor;
        if (lone.Total < Tuning.Pruning.MinFormulaOdds * asIsotopologue)
            lone = lone with { Isotopes = [], Fillings = 1 };
        var pooled = lone.Factors.WithProduct(EvidenceKind.Mass, Math.Max(lone.Weight + droppedWeight, LeastLoneWeight));
        hypotheses[0] = new Hypothesis(-1, lone with { Factors = pooled }, []);
    }

    /// <summary>
    /// Other instances may take any peak. So one that favours a hypothesis counts in full, and one that favours its rival less.
    /// </summary>
    private void CompareWith(Hypothesis rival, List<Hypothesis> hypotheses)
    {
        rival.ListGains(rivalOptions);
        var logRival = Math.Log(rival.Anchor.Weight);
        foreach (var (peak, weight) in rivalOptions)
        {
            var more = Math.Max(0, Math.Log(1 + weight) - rivalLogGains[peak]);
            rivalLogGains[peak] += more;
            logRival += Tuning.Pruning.RivalPower * more;
        }

        for (var i = 1; i < hypotheses.Count; i++)
        {
            hypotheses[i].ListGains(options);
            var logOdds = Math.Log(hypotheses[i].Anchor.Weight) - logRival;
            foreach (var (peak, weight) in options)
            {
                var logGain = Math.Log(1 + weight);
                logOdds += logGain - ((1 - Tuning.Pruning.RivalPower) * Math.Min(logGain, rivalLogGains[peak]));
            }

            bestLogOdds[i] = Math.Min(bestLogOdds[i], logOdds);
        }

        foreach (var (peak, _) in rivalOptions)
            rivalLogGains[peak] = 0;
    }
}
