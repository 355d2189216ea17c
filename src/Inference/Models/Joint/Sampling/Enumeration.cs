using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>Exact marginals of a small forest, by visiting every state.</summary>
internal sealed class Enumeration
{
    /// <summary>No forest with more is affordable.</summary>
    public const int MaxPeaks = 64;

    private readonly Node[] nodes;
    private readonly int[] earlierInstances;
    private readonly int[] holders;
    private readonly bool[] isSlotFilled;
    private readonly Marginals totals;

    private Enumeration(CoreForest forest)
    {
        nodes = forest.Nodes;
        earlierInstances = forest.EarlierInstances;
        holders = Arrays.Filled(forest.PeakCount, -1);
        isSlotFilled = new bool[nodes.Length];
        totals = Marginals.Zero(forest.Nodes.Length);
    }

    /// <summary>Whether a bound on the number of states is within the limit, and no state's weight can overflow.</summary>
    public static bool IsAffordable(Forest forest, double maxStates)
    {
        if (forest.PeakCount is 1 or > MaxPeaks)
            return forest.PeakCount == 1;
        var options = Arrays.Filled(forest.PeakCount, 1);
        var heaviest = Arrays.Filled(forest.PeakCount, 1.0);
        var nodes = forest.Nodes;
        var collapse = forest.Collapse;
        for (var node = 0; node < nodes.Length; node++)
        {
            if (collapse.IsCollapsed[node])
                continue;
            var peak = nodes[node].Peak;
            options[peak]++;
            heaviest[peak] = Math.Max(heaviest[peak], collapse.Weights[node]);
        }

        double states = 1;
        double weight = 1;
        for (var peak = 0; peak < forest.PeakCount; peak++)
        {
            states *= options[peak];
            weight *= heaviest[peak];
        }
        return states <= maxStates && weight < 1e250;
    }

    public static Marginals Solve(Forest forest)
    {
        var core = new CoreForest(forest);
        var enumeration = new Enumeration(core);
        enumeration.totals.Scale(1 / enumeration.Complete(0, 1));
        var free = Arrays.Filled(forest.PeakCount, 1.0);
        for (var node = 0; node < enumeration.nodes.Length; node++)
            free[enumeration.nodes[node].Peak] = Math.Max(0, free[enumeration.nodes[node].Peak] - enumeration.totals.Probability[node]);
        return core.Expand(enumeration.totals, free);
    }

    private bool IsActive(int node) => holders[nodes[node].Peak] == node;

    private bool Leads(int root) => earlierInstances[root] is not (>= 0 and var earlier) || (!IsActive(earlier) && Leads(earlier));

    /// <summary>The total weight of the states that add nodes from <paramref name="first"/> on to the present ones.</summary>
    private double Complete(int first, double weight)
    {
        var total = weight;
        for (var node = first; node < nodes.Length; node = nodes[node].End)
        {
            var peak = nodes[node].Peak;
            var parent = nodes[node].Parent;
            var slot = nodes[node].Slot;
            if (holders[peak] >= 0 || isSlotFilled[slot] || (parent >= 0 && !IsActive(parent)))
                continue;
            holders[peak] = node;
            isSlotFilled[slot] = true;
            var withNode = Complete(node + 1, weight * nodes[node].Weight);
            holders[peak] = -1;
            isSlotFilled[slot] = false;

            total += withNode;
            totals.Probability[node] += withNode;
            if (nodes[node].Presence >= 0 && Leads(node))
                totals.Leading[node] += withNode;
        }

        return total;
    }
}
