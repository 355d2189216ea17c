using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Blocked Gibbs sampling of one forest. At each peak it dissolves what hangs from the peak and redraws that, summed over
/// all fillings: at an anchor this swaps a formula for its rival, and elsewhere it moves one envelope or isotopologue
/// between instances. A sweep allocates nothing.
/// </summary>
internal sealed class GibbsSampler
{
    // Rarer roots pass their probability down to their children only now and then, with that much more weight.
    private const double AlwaysSpread = 0.05;

    private readonly Node[] nodes;
    private readonly ForestState state;
    private readonly RegrowthMove regrowth;
    private readonly RegrowthGuide guide;
    private readonly Pace pace;

    // For each peak and tier, the boosted weight of its roots up to that tier if every peak were free.
    private readonly double[] ceilings;

    // Sums of conditional probabilities, which average to marginals with less noise than counts do.
    private readonly double[] totals;
    private readonly double[] followingTotals;
    private readonly double[] freeTotals;
    private RandomStream random;
    private int sweep;
    private int countedSweeps;

    /// <param name="focus">Where earlier chains disagreed, which gets most of the attempts at regrowth.</param>
    public GibbsSampler(Forest forest, Bearings bearings, RandomStream random, Focus? focus = null)
    {
        Core = new CoreForest(forest, bearings.Probabilities);
        nodes = Core.Nodes;
        pace = new Pace(bearings.Periods, forest.Folding);
        this.random = random;
        totals = new double[nodes.Length];
        followingTotals = new double[nodes.Length];
        freeTotals = new double[Core.PeakCount];
        focus = focus is null ? null : focus with { Probabilities = focus.Probabilities.At(Core.NodeOfCore) };
        state = new ForestState(Core);
        ceilings = new double[Core.PeakCount * CoreForest.Tiers];
        for (var peak = 0; peak < Core.PeakCount; peak++)
        {
            // Only to begin the peak's list of options afresh: nothing holds yet.
            state.SumAttachments(peak);
            for (var (tier, total) = (0, 0.0); tier < CoreForest.Tiers; tier++)
                ceilings[(peak * CoreForest.Tiers) + tier] = total += state.SumRoots(peak, tier, CoreForest.Boosts[tier]);
        }

        regrowth = new RegrowthMove(Core, state, focus);
        guide = new RegrowthGuide(Core, state, focus);
        foreach (var node in bearings.Holders)
        {
            if (Core.ToCore(node) is >= 0 and var kept)
                state.Activate(kept);
        }
    }

    public CoreForest Core { get; }

    /// <summary>The node of the core that holds each peak, or -1.</summary>
    public ReadOnlySpan<int> Holders => state.Holders;

    /// <summary>A new chain, past its pilot.</summary>
    /// <inheritdoc cref="Pilot.Run"/>
    public static GibbsSampler Start(Forest forest, bool isDispersed, RandomStream random)
    {
        var bearings = Pilot.Run(forest, isDispersed, ref random);
        return new GibbsSampler(forest, bearings, random);
    }

    /// <summary>Over the sweeps that were counted.</summary>
    public Marginals Estimate()
    {
        var leading = new double[nodes.Length];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
            leading[root] = nodes[root].Presence < 0 ? 0 : Math.Max(0, totals[root] - followingTotals[root]);
        var marginals = Core.Unfold(new Marginals(totals, leading), freeTotals);
        marginals.Scale(1.0 / countedSweeps);
        return marginals;
    }

    /// <summary>Redraws each peak that is due, with all that hangs from it, and now and then tries another instance there.</summary>
    /// <param name="counts">False while warming up. The counted sweeps should be a multiple of every period.</param>
    public void Sweep(bool counts)
    {
        countedSweeps += counts ? 1 : 0;
        foreach (var (peak, period) in pace.DueIn(sweep++))
        {
            Redraw(peak, counts ? period : 0);
            for (var tries = guide.Attempts(peak, period, ref random); tries > 0; tries--)
                TryAnotherRoot(peak);
        }
    }

    /// <summary>
    /// Two shortcuts leave the posterior exact. The last tier in play is an auxiliary variable, which never leaves out the
    /// root that holds. And a draw that stays with the peak's attachments even against the roots' ceiling, as a sure
    /// isotopologue's does, would stay there against their true weight.
    /// </summary>
    private void Redraw(int peak, double weight)
    {
        var boosts = CoreForest.Boosts;
        var chance = random.NextDouble();
        var heldBoost = boosts[Core.TierOf(Holders[peak])];
        var lastTier = (chance * boosts[1] < heldBoost ? 1 : 0) + (chance * boosts[2] < heldBoost ? 1 : 0);
        var rootCeiling = ceilings[(peak * CoreForest.Tiers) + lastTier];
        state.Dissolve(peak);
        var attached = state.SumAttachments(peak);
        var draw = random.NextDouble();
        var ceiling = attached + rootCeiling;
        var mayBeSkipped = attached > 4 * rootCeiling;
        if (mayBeSkipped && (draw * ceiling < attached || rootCeiling == 0))
        {
            freeTotals[peak] += weight / ceiling;
            state.Choose(draw * ceiling, ref random);
            return;
        }

        var firstRoot = state.Options.Length;
        var total = attached;
        for (var tier = 0; tier <= lastTier; tier++)
            total += state.SumRoots(peak, tier, boosts[tier]);

        // A step that could have been skipped makes up for those that were.
        var scale = 1 / total;
        if (mayBeSkipped)
        {
            freeTotals[peak] += weight * ((1 / ceiling) + ((scale - (1 / ceiling)) * ceiling / rootCeiling));
            scale *= ceiling / rootCeiling;
        }
        else
        {
            freeTotals[peak] += weight * scale;
        }

        if (weight > 0 && firstRoot < state.Options.Length)
            Accumulate(state.Options[firstRoot..], scale, weight);

        // Part of the draw's range is used up, so the choice among attachments needs a fresh one.
        state.Choose(draw * total < attached ? random.NextDouble() * attached : draw * total, ref random);
    }

    private void Accumulate(ReadOnlySpan<int> roots, double scale, double weight)
    {
        var roulette = random.NextDouble() * AlwaysSpread;
        foreach (var root in roots)
        {
            var probability = state.Subtotal(root) * scale;
            totals[root] += weight * probability;
            if (!state.Leads(root))
                followingTotals[root] += weight * probability;
            if (probability > roulette && nodes[root].End > root + 1)
                state.Spread(root, weight * Math.Max(probability, AlwaysSpread), totals);
        }
    }

    private void TryAnotherRoot(int anchor)
    {
        var oldRoot = state.RootAt(anchor);
        var newRoot = guide.Propose(anchor, oldRoot, ref random, out var reverseOdds);
        regrowth.Attempt(anchor, oldRoot, newRoot, reverseOdds, ref random);
    }
}
