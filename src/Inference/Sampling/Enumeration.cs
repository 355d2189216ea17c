using Ionweave.Inference.Data;

namespace Ionweave.Inference.Sampling;

/// <summary>Exact marginals of a small forest, by visiting every state.</summary>
internal sealed class Enumeration
{
    private readonly Node[] nodes;
    private readonly ForestState state;
    private readonly Marginals totals;

    private Enumeration(Forest forest)
    {
        nodes = forest.Nodes;
        state = new ForestState(forest);
        totals = Marginals.Zero(forest);
    }

    /// <summary>Whether a bound on the number of states is within the limit, and no state's weight can overflow.</summary>
    public static bool IsAffordable(Forest forest, double maxStates)
    {
        var options = Arrays.Filled(forest.PeakCount, 1);
        var heaviest = Arrays.Filled(forest.PeakCount, 1.0);
        foreach (var node in forest.Nodes)
        {
            options[node.Peak]++;
            heaviest[node.Peak] = Math.Max(heaviest[node.Peak], node.Weight);
        }

        double states = 1,
            weight = 1;
        for (var peak = 0; peak < forest.PeakCount; peak++)
            (states, weight) = (states * options[peak], weight * heaviest[peak]);
        return states <= maxStates && weight < 1e250;
    }

    public static Marginals Solve(Forest forest)
    {
        var enumeration = new Enumeration(forest);
        enumeration.totals.Scale(1 / enumeration.Complete(0, 1));
        return enumeration.totals;
    }

    /// <summary>The total weight of the states that add nodes from <paramref name="first"/> on to the present ones.</summary>
    private double Complete(int first, double weight)
    {
        var total = weight;
        for (var node = first; node < nodes.Length; node = nodes[node].End)
        {
            if (state.Holders[nodes[node].Peak] >= 0 || !state.CanAttach(node))
                continue;
            state.Activate(node);
            var withNode = Complete(node + 1, weight * nodes[node].Weight);
            state.Deactivate(node);

            total += withNode;
            totals.Probability[node] += withNode;
            if (nodes[node].Presence >= 0 && state.Leads(node))
                totals.Leading[node] += withNode;
        }

        return total;
    }
}
