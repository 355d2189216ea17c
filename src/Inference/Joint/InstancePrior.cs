using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Joint;

/// <summary>The probability that a formula's strongest instance is on this peak.</summary>
internal readonly record struct FirstInstance(int Formula, int Peak, double RtSeconds, double Probability);

/// <summary>
/// The prior weight of an instance. A formula's first instance, its strongest, has the odds of being present. A weaker
/// one has the rate of further instances, as far as the last round saw the formula on a stronger peak. Belief flows
/// only from strong peaks to weak ones, so a formula cannot talk itself into being present.
/// </summary>
/// <param name="seen">By formula, then peak.</param>
internal sealed class InstancePrior(PresenceModel presence, FirstInstance[] seen, Instrument instrument)
{
    public double First(int formulaClass, GridPoint intensity) =>
        presence.Rates[formulaClass] / (1 - presence.Rates[formulaClass]) * intensity.Read(presence.FirstIntensity);

    /// <summary>
    /// For a formula that differs from a listed one by water, ammonia or the like, but is not listed itself. The table cannot
    /// tell this rate apart from the ions' shares, so it is fixed: a quarter of the listed rate, and at most one in ten.
    /// </summary>
    public double Unlisted(int formulaClass, GridPoint intensity) =>
        Math.Min(presence.Rates[formulaClass] / 4, 0.1) * intensity.Read(presence.FirstIntensity);

    /// <summary>
    /// The harmonic mean never makes an instance likelier than the formula, as the arithmetic mean would
    /// when a doubtful first instance is followed by a convincing one.
    /// </summary>
    public double Weight(int formulaClass, GridPoint intensity, double seenStronger) =>
        1
        / (
            ((1 - seenStronger) / First(formulaClass, intensity))
            + (seenStronger / (presence.FurtherRate * intensity.Read(presence.FurtherIntensity)))
        );

    /// <summary>A stronger anchor that co-elutes is left out: it is another reading of the same instance, not an earlier one.</summary>
    public double SeenStronger(int formula, int peak, double rtSeconds)
    {
        int low = 0,
            high = seen.Length;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (seen[middle].Formula < formula || (seen[middle].Formula == formula && seen[middle].Peak < peak))
                low = middle + 1;
            else
                high = middle;
        }

        var total = 0.0;
        for (var i = low - 1; i >= 0 && seen[i].Formula == formula; i--)
            total += Math.Abs(seen[i].RtSeconds - rtSeconds) > instrument.SameInstanceSeconds ? seen[i].Probability : 0;
        return Math.Min(1, total);
    }
}
