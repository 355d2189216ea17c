using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Sums out the leaves of a forest exactly, as collapsed Gibbs sampling does. A root with no children bears on nothing but its peak, and
/// collapses into the background. A peak that can only be a childless child of one other peak, as most isotopologues are, collapses into
/// the empty slots there. Each makes room for more of the other. The core that is left is smaller and mixes better, since an envelope that
/// an instance lets go keeps its worth.
/// </summary>
internal sealed class Collapse
{
    private const int NoHost = -1;
    private const int SeveralHosts = -2;

    private readonly Node[] nodes;
    private readonly Buckets nodesOfPeak;
    private readonly bool[] mayCollapse;
    private readonly double[] background;
    private readonly double[] emptySlots;

    // For each node its children in the core, and for each peak its nodes that are roots or have such children.
    private readonly int[] children;
    private readonly int[] branches;
    private readonly List<int> collapsedPeaks = [];

    public Collapse(Forest forest)
    {
        nodes = forest.Nodes;
        Weights = new double[nodes.Length];
        IsCollapsed = new bool[nodes.Length];
        children = new int[nodes.Length];
        Hosts = Arrays.Filled(forest.PeakCount, NoHost);
        branches = new int[forest.PeakCount];
        background = Arrays.Filled(forest.PeakCount, 1.0);
        emptySlots = Arrays.Filled(nodes.Length, 1.0);
        var peakOfNode = new int[nodes.Length];
        var instances = new int[forest.IndicatorCount];
        for (var i = 0; i < nodes.Length; i++)
        {
            var peak = nodes[i].Peak;
            peakOfNode[i] = peak;
            var parent = nodes[i].Parent;
            Weights[i] = nodes[i].Weight;
            branches[peak]++;
            if (nodes[i].Presence >= 0)
                instances[nodes[i].Presence]++;
            if (parent < 0)
                continue;
            children[parent]++;
            Hosts[peak] = Hosts[peak] == NoHost || Hosts[peak] == nodes[parent].Peak ? nodes[parent].Peak : SeveralHosts;
        }

        // Which of a formula's instances leads depends on them all, so those stay.
        nodesOfPeak = new Buckets(peakOfNode, forest.PeakCount);
        mayCollapse = Array.ConvertAll(instances, count => count == 1);
        for (var i = 0; i < nodes.Length; i++)
        {
            if (nodes[i].End == i + 1)
                NoteLeaf(i);
        }

        for (var next = 0; next < collapsedPeaks.Count; next++)
            CollapseIntoHost(collapsedPeaks[next]);
        for (var i = 0; i < nodes.Length; i++)
            Weights[i] /= background[nodes[i].Peak] * emptySlots[nodes[i].Slot];
        for (var peak = 0; peak < Hosts.Length; peak++)
            Hosts[peak] = branches[peak] == 0 ? Math.Max(NoHost, Hosts[peak]) : NoHost;
        PeakOrder = OrderPeaks();
    }

    public bool[] IsCollapsed { get; }

    /// <summary>
    /// For a node of the core, its weight there. For a collapsed root, its probability given that its peak is free; for a collapsed
    /// child, given that its parent holds and the core leaves their slot empty.
    /// </summary>
    public double[] Weights { get; }

    /// <summary>For each peak, the one that it is collapsed into; -1 for a peak of the core.</summary>
    public int[] Hosts { get; }

    /// <summary>Each peak comes after its host.</summary>
    public int[] PeakOrder { get; }

    public ReadOnlySpan<int> NodesOf(int peak) => nodesOfPeak[peak];

    /// <summary>Fills in the collapsed nodes.</summary>
    /// <param name="marginals">Of the whole forest, with those of the core's nodes.</param>
    /// <param name="free">For each peak of the core, the probability that no node of the core holds it.</param>
    public void Expand(Marginals marginals, double[] free)
    {
        // An estimate's probabilities need not add up to 1. Taking them from 1 would turn their noise into a peak's freedom.
        var probability = marginals.Probability;
        var totals = new double[Hosts.Length];
        foreach (var peak in PeakOrder)
        {
            var held = 0.0;
            foreach (var node in NodesOf(peak))
            {
                if (IsCollapsed[node] && nodes[node].Parent >= 0)
                    probability[node] = Weights[node] * OpenSlot(node, probability);
                held += probability[node];
            }

            totals[peak] = Hosts[peak] < 0 ? held + free[peak] : totals[Hosts[peak]];
            var rest = Hosts[peak] < 0 ? free[peak] : Math.Max(0, totals[peak] - held);
            foreach (var node in NodesOf(peak))
            {
                if (!IsCollapsed[node] || nodes[node].Parent >= 0)
                    continue;
                probability[node] = Weights[node] * rest;
                marginals.Leading[node] = nodes[node].Presence >= 0 ? probability[node] : 0;
            }
        }
    }

    private double OpenSlot(int child, double[] probability)
    {
        var parent = nodes[child].Parent;
        var slot = nodes[child].Slot;
        var open = probability[parent];
        for (var option = slot; option < nodes[parent].End && nodes[option].Slot == slot; option = nodes[option].End)
            open -= IsCollapsed[option] ? 0 : probability[option];
        return Math.Max(0, open);
    }

    /// <summary>Takes note of a node that has no children left in the core.</summary>
    private void NoteLeaf(int node)
    {
        var peak = nodes[node].Peak;
        if (nodes[node].Parent < 0)
        {
            if (nodes[node].Presence >= 0 && !mayCollapse[nodes[node].Presence])
                return;
            IsCollapsed[node] = true;
            background[peak] += Weights[node];
        }

        if (--branches[peak] == 0 && Hosts[peak] >= 0)
            collapsedPeaks.Add(peak);
    }

    private void CollapseIntoHost(int peak)
    {
        foreach (var node in NodesOf(peak))
        {
            if (nodes[node].Parent is not (>= 0 and var parent))
                continue;
            ref var empty = ref emptySlots[nodes[node].Slot];
            var wider = empty + (Weights[node] / background[peak]);
            IsCollapsed[node] = true;
            Weights[parent] *= wider / empty;
            empty = wider;
            if (--children[parent] == 0)
                NoteLeaf(parent);
        }
    }

    private int[] OrderPeaks()
    {
        var order = new int[Hosts.Length];
        var next = 0;
        for (var peak = 0; peak < Hosts.Length; peak++)
        {
            if (Hosts[peak] < 0)
                order[next++] = peak;
        }

        for (var i = collapsedPeaks.Count - 1; i >= 0; i--)
            order[next++] = collapsedPeaks[i];
        return order;
    }
}
