using System.Runtime.InteropServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>A formula on a peak, apart from its isotopologues and other ions. Weights are against background.</summary>
/// <param name="ErrorPpm">With the learned bias taken out.</param>
/// <param name="Chance">The density of background at the peak, per ppm.</param>
internal readonly record struct LoneAnchor(double Prior, double SeenStronger, double ErrorPpm, double SpreadPpm, double Chance)
{
    public double Weight => Prior * StudentT.Density(ErrorPpm, SpreadPpm) / Chance;
}

/// <summary>One mode after learning, before it has heard of the other.</summary>
internal sealed class LearnedMode
{
    private readonly JointParameters parameters;
    private readonly InstancePrior prior;
    private readonly Dictionary<long, double> beliefs = [];

    /// <param name="anchors">As the last round left them, by formula.</param>
    public LearnedMode(Study study, LearnedModel model, AnchorPosterior[] anchors)
    {
        Study = study;
        Anchors = anchors;
        parameters = model.Parameters;
        prior = new InstancePrior(model, study.Instrument);
        Listed = new double[study.Peaks.Count];
        foreach (var (formula, peak, _, _, probability, _) in anchors)
        {
            Listed[peak] += probability;
            CollectionsMarshal.GetValueRefOrAddDefault(beliefs, OtherModeEvidence.Key(formula, peak), out _) += probability;
        }
    }

    public Study Study { get; }

    public AnchorPosterior[] Anchors { get; }

    /// <summary>By peak, the probability that it is the anchor of any listed formula.</summary>
    public double[] Listed { get; }

    public double Belief(int formula, int peak) => beliefs.GetValueOrDefault(OtherModeEvidence.Key(formula, peak));

    /// <summary>How much likelier the peak's intensity is for a compound's strongest anchor than for any peak.</summary>
    public double IntensityRatio(int peak) => Level(peak).Read(parameters.Presence.FirstIntensity);

    public double UnknownOdds(int peak) => parameters.Background.UnknownOdds(Level(peak), Study.Background.LatticeRatio[peak]);

    public LoneAnchor Alone(int formula, int peak, double theoreticalMz)
    {
        var mz = Study.Peaks.Mz[peak];
        var seconds = Study.Peaks.RtSeconds[peak];
        var level = Level(peak);
        var mass = parameters.Mass;
        var logMz = mass.LogMz.Locate(Math.Log(mz));
        var seenStronger = prior.SeenStronger(formula, peak, seconds);
        return new LoneAnchor(
            prior.Weight(Study.FormulaClasses[formula], formula, level, seenStronger),
            seenStronger,
            MzIndex.ErrorPpm(mz, theoreticalMz) - mass.BiasAt(logMz, mass.Seconds.Locate(seconds), level),
            mass.ScalePpm(logMz, level),
            Study.Background.PeaksPerPpm[peak] * level.Read(parameters.Background.Share)
        );
    }

    /// <summary>
    /// The probability that the anchor's peak is background or an unlisted compound. What no formula holds is more than that where
    /// the peak may be a fragment or another compound's ion. It is less, too, since learning weighs unlisted compounds less than the
    /// results do.
    /// </summary>
    public double Unlisted(AnchorPosterior anchor)
    {
        var peak = anchor.Peak;
        var learning = parameters.Background with
        {
            LatticeWeight = Math.Min(parameters.Background.LatticeWeight, Tuning.Laws.LearningLattice),
        };
        var raised = UnknownOdds(peak) / learning.UnknownOdds(Level(peak), Study.Background.LatticeRatio[peak]);
        var besideFormula = anchor.Probability * (1 + UnknownOdds(peak)) / Alone(anchor.Formula, peak, anchor.TheoreticalMz).Weight;
        return Math.Min(besideFormula, raised * Math.Max(0, 1 - Listed[peak]));
    }

    private GridPoint Level(int peak) => parameters.Intensity.Locate(Study.Peaks.LogIntensity[peak]);
}
