using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.Evaluation;

/// <summary>A measured ion, with the panel of its precursor and its own place among that one's candidates.</summary>
internal sealed record Trial(LibraryIon Ion, DesignedPrecursor Design, int Own)
{
    public bool?[] Shown { get; } = Array.ConvertAll(Design.Panel.Transitions, transition => Ion.Shows(transition.Product));

    public int Candidates => Design.Precursor.Targets.Length;

    public bool IsDetected(int panelSize) => Shown.Take(panelSize).Contains(true);

    /// <summary>The chance that the true structure is among the first k, when ties are broken at random. 0 if nothing showed.</summary>
    public double Credit(int k, int panelSize)
    {
        if (!IsDetected(panelSize))
            return 0;
        var scores = LogLikelihoods(panelSize);
        var ahead = scores.Count(score => score - scores[Own] > Ranking.Tie);
        var tied = scores.Count(score => Math.Abs(score - scores[Own]) <= Ranking.Tie);
        return Math.Clamp((double)(k - ahead) / tied, 0, 1);
    }

    public double[] LogLikelihoods(int panelSize)
    {
        bool?[] measured = [.. Shown.Take(panelSize)];
        return Array.ConvertAll(Design.Panel.Probabilities, probabilities => Ranking.LogLikelihood(probabilities, measured));
    }
}

/// <param name="ConditionedAuc">The mean AUC within groups of one nominal precursor.</param>
/// <param name="Outcomes">For each ion that was measured in the product's band.</param>
internal sealed record ProductScore(CommonProduct Common, double Auc, double ConditionedAuc, double SubstructureAuc, Outcome[] Outcomes)
{
    /// <param name="place">The product's place among the common ones.</param>
    public static ProductScore Of(CommonProduct common, int place, Trial[] trials, double substructureAuc)
    {
        var measured = Array.FindAll(trials, trial => trial.Ion.IsMeasured((int)common.Product.Band));
        var outcomes = Array.ConvertAll(measured, trial => new Outcome(
            trial.Design.Panel.CommonProbabilities[trial.Own][place],
            trial.Ion.Shows(common.Product) is true
        ));
        var groups = measured.Index().GroupBy(entry => entry.Item.Ion.NominalPrecursor, entry => outcomes[entry.Index]);
        var conditioned = Arrays.MeanOfKnown(groups.Where(group => group.Count() > 1).Select(Mrm.Auc.Of));
        return new ProductScore(common, Mrm.Auc.Of(outcomes), conditioned, substructureAuc, outcomes);
    }
}

/// <summary>How a model and its panels fare on measured spectra. A figure that has no cases is NaN.</summary>
/// <param name="Trials">Only ions with a fragment: the others no panel could detect.</param>
internal sealed record Scores(ProductScore[] Products, Trial[] Trials)
{
    public double MedianAuc => Arrays.MedianOfKnown(Products.Select(product => product.Auc));

    public double MedianSubstructureAuc => Arrays.MedianOfKnown(Products.Select(product => product.SubstructureAuc));

    public double MeanConditionedAuc => Arrays.MeanOfKnown(Products.Select(product => product.ConditionedAuc));

    public IEnumerable<Outcome> Outcomes => Products.SelectMany(product => product.Outcomes);

    public double Brier => Arrays.MeanOfKnown(Outcomes.Select(outcome => Math.Pow(outcome.Score - (outcome.IsPresent ? 1 : 0), 2)));

    public double Detected(int panelSize = GreedyPanel.MaxSize) => Mean(trial => trial.IsDetected(panelSize) ? 1 : 0);

    public double Top(int k, int panelSize = GreedyPanel.MaxSize) => Mean(trial => trial.Credit(k, panelSize));

    /// <summary>The mean posterior of the first candidate among detected ions. If it can be trusted, that share of them is right.</summary>
    public double ClaimedTop =>
        Arrays.MeanOfKnown(
            from trial in Trials
            where trial.IsDetected(GreedyPanel.MaxSize)
            select Ranking.Posterior(trial.Design.Precursor.Priors(), trial.LogLikelihoods(GreedyPanel.MaxSize)).Max()
        );

    public double RandomTop(int k) => Mean(trial => Math.Min(1, (double)k / trial.Candidates));

    /// <summary>
    /// The share of the transitions that showed whose product m/z was this near the measured one, where that is accurate.
    /// </summary>
    public double ProductMzWithin(double toleranceDa) =>
        Arrays.MeanOfKnown(
            from trial in Trials
            from transition in trial.Design.Panel.Transitions.Where((_, t) => trial.Shown[t] is true)
            from peak in trial.Ion.Peaks
            where peak.Mass == transition.Product.FragmentOf(trial.Ion.NominalPrecursor) && peak.Mz > 0
            select Math.Abs(peak.Mz - transition.ProductMz) <= toleranceDa ? 1.0 : 0
        );

    public Scores Of(Polarity polarity) =>
        new(
            Array.FindAll(Products, score => score.Common.Product.Polarity == polarity),
            Array.FindAll(Trials, trial => trial.Design.Precursor.Polarity == polarity)
        );

    private double Mean(Func<Trial, double> of) => Arrays.MeanOfKnown(Trials.Select(of));
}
