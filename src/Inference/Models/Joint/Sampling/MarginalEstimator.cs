using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Rao-Blackwellised marginals: it averages each node's probability given the rest of the state, which has less noise than counting
/// states does. A tree is counted at the steps of its anchor, each of which stands for the sweeps since the last.
/// </summary>
internal sealed class MarginalEstimator(CoreForest forest, ForestState state)
{
    private readonly Node[] nodes = forest.Nodes;
    private readonly double[] totals = new double[forest.Nodes.Length];
    private readonly double[] backgroundTotals = new double[forest.PeakCount];

    // The part of a root's total in which its formula had an instance on a stronger anchor.
    private readonly double[] followingTotals = new double[forest.Nodes.Length];

    public void AddBackground(int peak, double probability, double sweeps) => backgroundTotals[peak] += sweeps * probability;

    /// <summary>
    /// Rare roots pass their probability down to their children by Russian roulette: seldom, and with that much more weight.
    /// </summary>
    /// <param name="scale">Turns the latest sum of a root into its probability.</param>
    public void AddRoots(ReadOnlySpan<int> roots, double scale, double sweeps, ref RandomStream random)
    {
        if (sweeps == 0 || roots.IsEmpty)
            return;
        var always = Tuning.Sampling.RouletteProbability;
        var roulette = random.NextDouble() * always;
        foreach (var root in roots)
        {
            var probability = state.Subtotal(root) * scale;
            totals[root] += sweeps * probability;
            if (!state.Leads(root))
                followingTotals[root] += sweeps * probability;
            if (probability > roulette && nodes[root].End > root + 1)
                state.Spread(root, sweeps * Math.Max(probability, always), totals);
        }
    }

    public Marginals Average(int sweeps)
    {
        var leading = new double[nodes.Length];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
            leading[root] = nodes[root].Presence < 0 ? 0 : Math.Max(0, totals[root] - followingTotals[root]);
        var marginals = forest.Expand(new Marginals(totals, leading), backgroundTotals);
        marginals.Scale(1.0 / sweeps);
        return marginals;
    }
}
