using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>One mode after learning, before it has heard of the other.</summary>
/// <param name="Anchors">By formula.</param>
internal sealed record LearnedMode(Study Study, LearnedModel Model, AnchorPosterior[] Anchors)
{
    public GridPoint Level(int peak) => Model.Parameters.Intensity.Locate(Study.Peaks.LogIntensity[peak]);

    /// <summary>With the learned bias taken out.</summary>
    public (double ErrorPpm, double SpreadPpm) MassError(int peak, double theoreticalMz)
    {
        var mass = Model.Parameters.Mass;
        var logMz = mass.LogMz.Locate(Math.Log(Study.Peaks.Mz[peak]));
        var biasPpm = mass.BiasAt(logMz, mass.Seconds.Locate(Study.Peaks.RtSeconds[peak]), Level(peak));
        return (MzIndex.ErrorPpm(Study.Peaks.Mz[peak], theoreticalMz) - biasPpm, mass.ScalePpm(logMz, Level(peak)));
    }
}

/// <summary>
/// Works out what one mode tells the other. Each speaks from its own peaks alone, so no evidence comes back to where it arose.
/// An unlisted compound of nearly the formula's mass shows in both modes too, which bounds what the agreement is worth.
/// </summary>
internal sealed class ModeExchange
{
    // A smaller factor changes no printed probability by much, and most are that small.
    private const double MinFactor = 1.02;

    private readonly int mode;
    private readonly LearnedMode own;
    private readonly LearnedMode other;
    private readonly ModeLink link;
    private readonly InstancePrior prior;
    private readonly double[] listedShare;

    private ModeExchange(int mode, LearnedMode[] modes, ModeLink link)
    {
        this.mode = mode;
        this.link = link;
        own = modes[mode];
        other = modes[1 - mode];
        prior = new InstancePrior(own.Model, own.Study.Instrument);
        listedShare = new double[other.Study.Peaks.Count];
        foreach (var anchor in other.Anchors)
            listedShare[anchor.Peak] += anchor.Probability;
    }

    public static OtherModeEvidence For(int mode, LearnedMode[] modes, ModeLink link) => new ModeExchange(mode, modes, link).Gather();

    private OtherModeEvidence Gather()
    {
        var study = own.Study;
        var index = new MzIndex(study.Peaks.Mz);
        var factors = new Dictionary<long, double>();
        foreach (var group in other.Anchors.Where(anchor => anchor.Probability >= ModeTuning.MinAnchor).GroupBy(anchor => anchor.Formula))
        {
            var formula = study.Formulas[group.Key];
            AnchorPosterior[] theirs = [.. group];
            foreach (var mz in study.Ions.Where(ion => ion.Adduct.CanForm(formula)).Select(ion => ion.Adduct.MainMz(formula)))
            {
                foreach (var peak in index.Near(mz, study.Instrument.WindowPpm))
                {
                    if (Math.Abs(MzIndex.ErrorPpm(study.Peaks.Mz[peak], mz)) > study.Instrument.WindowPpm)
                        continue;
                    if (Factor(group.Key, peak, mz, theirs) is >= MinFactor and var factor)
                        factors.TryAdd(OtherModeEvidence.Key(group.Key, peak), factor);
                }
            }
        }

        long[] keys = [.. factors.Keys.Order()];
        return new OtherModeEvidence(keys, Array.ConvertAll(keys, key => factors[key]));
    }

    /// <param name="theirs">The formula's anchors in the other mode.</param>
    private double Factor(int formula, int peak, double theoreticalMz, AnchorPosterior[] theirs)
    {
        var study = own.Study;
        var parameters = own.Model.Parameters;
        var level = own.Level(peak);
        var offTime = 1 - (link.Time?.OnTime ?? 0);
        var (errorPpm, spreadPpm) = own.MassError(peak, theoreticalMz);
        double absent = 1;
        double onTime = 0;
        double unlisted = 0;
        foreach (var anchor in theirs)
        {
            var ratio = link.OnTimeRatio(mode, peak, anchor.Peak);
            var (theirErrorPpm, theirSpreadPpm) = other.MassError(anchor.Peak, anchor.TheoreticalMz);
            absent *= 1 - anchor.Probability;
            onTime += anchor.Probability * ratio;
            unlisted +=
                Math.Max(0, 1 - listedShare[anchor.Peak])
                * (offTime + ratio)
                * StudentT.Density(errorPpm - theirErrorPpm, double.Hypot(spreadPpm, theirSpreadPpm));
        }

        var shared = link.AlsoInOther[1 - mode];
        var weight = shared / (1 - shared) * level.Read(parameters.Presence.FirstIntensity);
        var seenStronger = prior.SeenStronger(formula, peak, study.Peaks.RtSeconds[peak]);
        var present = (1 - absent) * (1 - seenStronger);
        var asFormula = weight * ((present * offTime) + onTime) / prior.Weight(study.FormulaClasses[formula], formula, level, seenStronger);
        var chance = study.Background.PeaksPerPpm[peak] * level.Read(parameters.Background.Share);
        var rivals = 1 + parameters.Background.UnknownOdds(level, study.Background.LatticeRatio[peak]);
        var asUnlisted = ModeTuning.UnknownShare * weight * unlisted / (chance * rivals);
        return (1 - present + asFormula) / (1 + asUnlisted);
    }
}
