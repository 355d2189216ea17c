using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// Blocked Gibbs sampling of one forest. At each peak it dissolves what hangs from the peak and redraws that, summed over
/// all fillings: at an anchor this swaps a formula for its rival, and elsewhere it moves one envelope or isotopologue
/// between instances. A sweep allocates nothing.
/// </summary>
internal sealed class GibbsSampler
{
    // Regrowth costs about ten Gibbs steps, and is needed only now and then.
    private const double RegrowthShare = 0.1;

    private readonly Node[] nodes;
    private readonly ForestState state;
    private readonly RegrowthMove regrowth;
    private readonly Buckets branchingRoots;
    private RandomStream random;

    public GibbsSampler(Forest forest, RandomStream random)
    {
        nodes = forest.Nodes;
        this.random = random;
        state = new ForestState(forest);
        regrowth = new RegrowthMove(forest, state);
        var anchors = Arrays.Filled(nodes.Length, -1);
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            if (nodes[root].End > root + 1) anchors[root] = nodes[root].Peak;
        }

        branchingRoots = new Buckets(anchors, forest.PeakCount);
    }

    /// <inheritdoc cref="ForestState.Holders"/>
    public ReadOnlySpan<int> Holders => state.Holders;

    public void StartFrom(ReadOnlySpan<int> holders)
    {
        foreach (var node in holders)
        {
            if (node >= 0) state.Activate(node);
        }
    }

    /// <summary>Takes nodes at random, whatever their weights, so that chains that fail to mix will disagree.</summary>
    public void StartDispersed()
    {
        for (var tries = 0; tries < 2 * Holders.Length; tries++)
        {
            var options = state.NodesOfPeak[random.Next(Holders.Length)];
            if (options.IsEmpty) continue;
            var top = options[random.Next(options.Length)];
            for (var node = top; node < nodes[top].End; node++)
            {
                if (Holders[nodes[node].Peak] < 0 && state.CanAttach(node)) state.Activate(node);
            }
        }
    }

    /// <param name="totals">Gains each node's conditional probability, which averages to its marginal with less noise than a count.</param>
    public void Sweep(Marginals? totals = null)
    {
        for (var peak = 0; peak < Holders.Length; peak++)
        {
            state.Dissolve(peak);
            var total = state.SumAt(peak);
            if (totals is not null) Accumulate(peak, total, totals);
            state.DrawAt(peak, total, ref random);

            var roots = branchingRoots[peak];
            if (!roots.IsEmpty && random.NextDouble() < RegrowthShare)
                regrowth.Attempt(roots[random.Next(roots.Length)], roots[random.Next(roots.Length)], ref random);
        }
    }

    private void Accumulate(int anchor, double total, Marginals totals)
    {
        foreach (var root in state.NodesOfPeak[anchor])
        {
            if (nodes[root].Parent >= 0) continue;
            var probability = state.Subtotal(root) / total;
            state.Spread(root, probability, totals.Probability);
            if (state.Leads(root)) totals.Leading[root] += probability;
        }
    }
}
