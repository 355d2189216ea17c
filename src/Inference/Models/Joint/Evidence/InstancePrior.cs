using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The probability that a formula's strongest instance is on this peak.</summary>
internal readonly record struct FirstInstance(int Formula, int Peak, double RtSeconds, double Probability);

/// <summary>
/// The prior weight of an instance. A formula's first instance, its strongest, has the odds of being present. A weaker
/// one has the rate of further instances, as far as the last round saw the formula on a stronger peak. Belief flows
/// only from strong peaks to weak ones, so a formula cannot talk itself into being present.
/// </summary>
internal sealed class InstancePrior
{
    private readonly PresencePrior presence;
    private readonly FirstInstance[] seen;
    private readonly double[] formulaOdds;
    private readonly double[] classOdds;
    private readonly double sameInstanceSeconds;
    private readonly int[] firstSeen;

    public InstancePrior(LearnedModel model, Instrument instrument)
    {
        presence = model.Parameters.Presence;
        seen = model.Seen;
        firstSeen = model.FirstSeen;
        formulaOdds = model.FormulaOdds;
        classOdds = Array.ConvertAll(presence.Rates, rate => rate / (1 - rate));
        sameInstanceSeconds = instrument.SameInstanceSeconds;
    }

    /// <summary>The prior odds of a formula whose own weight and neighbours multiply those of its class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Odds(double classOdds, double factor) => double.MinNative(Tuning.Laws.MaxOdds, classOdds * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double First(int formulaClass, int formula, GridPoint intensity) =>
        Odds(formulaClass, formula) * intensity.Read(presence.FirstIntensity);

    /// <summary>For a formula that differs from a listed one by water, ammonia or the like, but is not listed itself.</summary>
    public double Unlisted(int formulaClass, int formula, GridPoint intensity) =>
        Math.Min(Presence(formulaClass, formula) * Tuning.Laws.UnlistedShare, Tuning.Laws.MaxUnlistedRate)
        * intensity.Read(presence.FirstIntensity);

    /// <summary>The prior probability of a formula.</summary>
    public double Presence(int formulaClass, int formula) => 1 - (1 / (1 + Odds(formulaClass, formula)));

    /// <summary>
    /// The harmonic mean never makes an instance likelier than the formula, as the arithmetic mean would
    /// when a doubtful first instance is followed by a convincing one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int formulaClass, int formula, GridPoint intensity, double seenStronger)
    {
        var first = First(formulaClass, formula, intensity);
        return seenStronger == 0
            ? first
            : 1 / (((1 - seenStronger) / first) + (seenStronger / (presence.FurtherRate * intensity.Read(presence.FurtherIntensity))));
    }

    /// <summary>
    /// The prior of a formula at one peak by kind. Neighbours raise only a first instance, so they get that part of the weight.
    /// </summary>
    public Factors ByKind(JointDatabase database, int formula, GridPoint intensity, double seenStronger, double timeFactor)
    {
        var neighbours = formulaOdds.Length > 0 ? Math.Pow(formulaOdds[formula] / database.PriorOf(formula), 1 - seenStronger) : 1;
        return Factors
            .Of(EvidenceKind.Prior, Weight(database.Classes[formula], formula, intensity, seenStronger) / neighbours)
            .Times(EvidenceKind.Neighbours, neighbours)
            .Times(EvidenceKind.Time, timeFactor);
    }

    /// <summary>A stronger anchor that co-elutes is left out: it is another reading of the same instance, not an earlier one.</summary>
    public double SeenStronger(int formula, int peak, double rtSeconds)
    {
        if (formula >= firstSeen.Length || firstSeen[formula] == 0)
            return 0;
        var total = 0.0;
        for (var i = firstSeen[formula] - 1; i < seen.Length && seen[i].Formula == formula && seen[i].Peak < peak; i++)
            total += Math.Abs(seen[i].RtSeconds - rtSeconds) > sameInstanceSeconds ? seen[i].Probability : 0;
        return Math.Min(1, total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Odds(int formulaClass, int formula) => Odds(classOdds[formulaClass], formulaOdds.Length > 0 ? formulaOdds[formula] : 1);
}
