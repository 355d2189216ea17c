using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// A shortcut of the Gibbs step: unlikely roots are looked at only once in so many steps, with that much more weight. It is slice
/// sampling. Let b(x) be the boost of the root that holds the peak in state x, or 1. An auxiliary u is drawn evenly from 0 to 1 / b(x), so
/// that p(x, u) = p(x) b(x) on that range. Given u, the tiers with b below 1 / u are in play, at b times their weights.
/// </summary>
internal sealed class RootTiers
{
    private readonly CoreForest forest;
    private readonly ForestState state;
    private readonly double[] bounds;

    /// <param name="state">With every peak free.</param>
    public RootTiers(CoreForest forest, ForestState state)
    {
        this.forest = forest;
        this.state = state;
        bounds = new double[forest.PeakCount * CoreForest.Tiers];
        for (var peak = 0; peak < forest.PeakCount; peak++)
        {
            // Only to begin the peak's list of options afresh: nothing holds yet.
            state.SumAttachments(peak);
            var total = 0.0;
            for (var tier = 0; tier < CoreForest.Tiers; tier++)
            {
                total += state.SumRoots(peak, tier, Boosts[tier]);
                bounds[(peak * CoreForest.Tiers) + tier] = total;
            }
        }
    }

    private static ReadOnlySpan<double> Boosts => [1, 8, 64];

    /// <summary>Draws u, and returns the last tier in play. That never leaves out the root that holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DrawLast(int peak, ref RandomStream random)
    {
        var uniform = random.NextDouble();
        var heldBoost = Boosts[forest.TierOf(state.Holders[peak])];
        return (uniform * Boosts[1] < heldBoost ? 1 : 0) + (uniform * Boosts[2] < heldBoost ? 1 : 0);
    }

    /// <summary>The boosted weight of the roots in play if every peak were free, which no state can exceed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Bound(int peak, int lastTier) => bounds[(peak * CoreForest.Tiers) + lastTier];

    /// <summary>Lists the roots in play as options, and adds their boosted weight to a total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AddRoots(int peak, int lastTier, double total)
    {
        for (var tier = 0; tier <= lastTier; tier++)
            total += state.SumRoots(peak, tier, Boosts[tier]);
        return total;
    }
}
