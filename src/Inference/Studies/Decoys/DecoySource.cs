using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Decoys;

/// <summary>Where decoys come from.</summary>
/// <param name="Pool">A user's formulas; null to make some up.</param>
/// <param name="Near">The compounds that they must be close to in mass; null for any within the range.</param>
/// <param name="Excluded">What may be in the sample, and so is never a decoy.</param>
internal sealed record DecoySource(
    Formula[]? Pool,
    Formula[]? Near,
    double Ppm,
    double MinMass,
    double MaxMass,
    IReadOnlySet<Formula> Excluded
)
{
    public const int MaxCount = 10_000_000;

    /// <summary>Distinct formulas, of which the first n are the draw of n. Fewer than asked for if no more exist.</summary>
    public Formula[] Draw(int count, long seed) =>
        count == 0
            ? []
            : (Pool, Near) switch
            {
                (null, null) => RangeDecoys.Draw(count, MinMass, MaxMass, Excluded, seed),
                (null, { } targets) => NearDecoys.Enumerate(count, targets, Ppm, Excluded, seed),
                ({ } pool, { } targets) => NearDecoys.From(pool, count, targets, Ppm, Excluded, seed),
                ({ } pool, null) =>
                [
                    .. pool.Where(formula =>
                            formula.MonoisotopicMass >= MinMass && formula.MonoisotopicMass <= MaxMass && !Excluded.Contains(formula)
                        )
                        .OrderBy(formula => Lottery.Wait(formula, seed, 1))
                        .Take(count),
                ],
            };

    /// <summary>Makes up for a short draw near the compounds with decoys from the whole range.</summary>
    public Formula[] Fill(Formula[] drawn, int count, long seed) =>
        drawn.Length == count || Near is null
            ? drawn
            : [.. drawn, .. (this with { Near = null, Excluded = Excluded.Concat(drawn).ToHashSet() }).Draw(count - drawn.Length, seed)];
}
