using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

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

    // For each peak, the summed weight of its roots if every peak were free.
    private readonly double[] rootCeilings;
    private RandomStream random;

    /// <param name="focus">Where earlier chains disagreed, and regrowth is tried most.</param>
    public GibbsSampler(Forest forest, RandomStream random, Focus? focus = null)
    {
        nodes = forest.Nodes;
        this.random = random;
        state = new ForestState(forest);
        regrowth = new RegrowthMove(forest, state);
        guide = new RegrowthGuide(forest, state, focus);
        rootCeilings = new double[forest.PeakCount];
        for (var peak = 0; peak < forest.PeakCount; peak++)
        {
            state.SumAttachments(peak);
            rootCeilings[peak] = state.SumRoots(peak);
        }
    }

    /// <inheritdoc cref="ForestState.Holders"/>
    public ReadOnlySpan<int> Holders => state.Holders;

    public void StartFrom(ReadOnlySpan<int> holders)
    {
        foreach (var node in holders)
        {
            if (node >= 0)
                state.Activate(node);
        }
    }

    /// <summary>Takes nodes at random, whatever their weights, so that chains that fail to mix will disagree.</summary>
    public void StartDispersed()
    {
        for (var tries = 0; tries < 2 * Holders.Length; tries++)
        {
            var top = random.Next(nodes.Length);
            for (var node = top; node < nodes[top].End; node++)
            {
                if (Holders[nodes[node].Peak] < 0 && state.CanAttach(node))
                    state.Activate(node);
            }
        }
    }

    /// <summary>Redraws one peak with all that hangs from it, and now and then tries another instance there.</summary>
    /// <param name="totals">
    /// Gains the conditional probability of each node anchored here, times <paramref name="weight"/>. That averages to the
    /// node's marginal with less noise than a count.
    /// </param>
    public void Step(int peak, Marginals? totals = null, double weight = 1)
    {
        Redraw(peak, totals, weight);
        for (var tries = guide.Attempts(peak, ref random); tries > 0; tries--)
            TryAnotherRoot(peak);
    }

    public void Sweep(Marginals? totals = null)
    {
        for (var peak = 0; peak < Holders.Length; peak++)
            Step(peak, totals);
    }

    /// <summary>
    /// A sure isotopologue seldom needs its own roots summed: a draw that stays with its attachments even against the
    /// roots' ceiling would stay there against their true weight.
    /// </summary>
    private void Redraw(int peak, Marginals? totals, double weight)
    {
        state.Dissolve(peak);
        var attached = state.SumAttachments(peak);
        var (draw, ceiling) = (random.NextDouble(), attached + rootCeilings[peak]);
        var mayBeSkipped = attached > 4 * rootCeilings[peak];
        if (mayBeSkipped && draw * ceiling < attached)
        {
            state.Choose(draw * ceiling, ref random);
            return;
        }

        var firstRoot = state.Options.Length;
        var total = attached + state.SumRoots(peak);
        if (totals is not null)
            Accumulate(state.Options[firstRoot..], (mayBeSkipped ? ceiling / rootCeilings[peak] : 1) / total, totals, weight);

        // Part of the draw's range is used up, so the choice among attachments needs a fresh one.
        state.Choose(draw * total < attached ? random.NextDouble() * attached : draw * total, ref random);
    }

    private void Accumulate(ReadOnlySpan<int> roots, double scale, Marginals totals, double weight)
    {
        var roulette = random.NextDouble() * AlwaysSpread;
        foreach (var root in roots)
        {
            var probability = state.Subtotal(root) * scale;
            totals.Probability[root] += weight * probability;
            if (nodes[root].Presence >= 0 && state.Leads(root))
                totals.Leading[root] += weight * probability;
            if (probability > roulette)
                state.Spread(root, weight * Math.Max(probability, AlwaysSpread), totals.Probability);
        }
    }

    private void TryAnotherRoot(int anchor)
    {
        var holder = Holders[anchor];
        var oldRoot = holder >= 0 && nodes[holder].Parent < 0 ? holder : -1;
        var newRoot = guide.Propose(anchor, oldRoot, ref random, out var reverseOdds);
        regrowth.Attempt(anchor, oldRoot, newRoot, reverseOdds, ref random);
    }
}
