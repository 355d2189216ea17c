using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// The state of one chain, with the sums and draws over subtrees that its moves are made of. Weights stay linear:
/// they are sums of products, and the builder keeps every tree's total within the range of a double.
/// </summary>
internal sealed class ForestState
{
    private readonly Node[] nodes;
    private readonly int[] holderOfPeak;
    private readonly bool[] isSlotFilled;
    private readonly int[] earlierInstances;

    // 0 for a held peak and 1 for a free one. A regrowth discounts the peaks that it has yet to decide.
    private readonly double[] availability;

    // What the latest Sum found for each node that it reached.
    private readonly double[] subtotals;

    public ForestState(Forest forest)
    {
        nodes = forest.Nodes;
        holderOfPeak = Arrays.Filled(forest.PeakCount, -1);
        availability = Arrays.Filled(forest.PeakCount, 1.0);
        isSlotFilled = new bool[nodes.Length];
        earlierInstances = forest.EarlierInstances();
        subtotals = new double[nodes.Length];
        NodesOfPeak = new Buckets(Array.ConvertAll(nodes, node => node.Peak), forest.PeakCount);
    }

    public Buckets NodesOfPeak { get; }

    /// <summary>The node that holds each peak, or -1 for background.</summary>
    public ReadOnlySpan<int> Holders => holderOfPeak;

    public bool IsActive(int node) => holderOfPeak[nodes[node].Peak] == node;

    public double Subtotal(int node) => subtotals[node];

    public void SetAvailability(int freePeak, double factor) => availability[freePeak] = factor;

    /// <summary>True for a root, and for a node whose parent is in the state with that slot empty.</summary>
    public bool CanAttach(int node) => nodes[node].Parent < 0 || (IsActive(nodes[node].Parent) && !isSlotFilled[nodes[node].Slot]);

    /// <summary>True unless the state holds an instance of the root's formula on a stronger anchor.</summary>
    public bool Leads(int root)
    {
        var earlier = earlierInstances[root];
        while (earlier >= 0 && !IsActive(earlier)) earlier = earlierInstances[earlier];
        return earlier < 0;
    }

    public void Activate(int node)
    {
        holderOfPeak[nodes[node].Peak] = node;
        availability[nodes[node].Peak] = 0;
        isSlotFilled[nodes[node].Slot] = true;
    }

    public void Deactivate(int node)
    {
        holderOfPeak[nodes[node].Peak] = -1;
        availability[nodes[node].Peak] = 1;
        isSlotFilled[nodes[node].Slot] = false;
    }

    /// <summary>Frees a peak and every peak that hangs from it.</summary>
    public void Dissolve(int peak)
    {
        var top = holderOfPeak[peak];
        if (top < 0) return;
        for (var node = top; node < nodes[top].End; node++)
        {
            if (IsActive(node)) Deactivate(node);
        }
    }

    /// <summary>
    /// The total weight of explaining a free peak as background or as the top of a subtree that holds only free peaks.
    /// </summary>
    /// <param name="closedParents">Peaks that may not take it as a child, or empty for none.</param>
    public double SumAt(int peak, ReadOnlySpan<bool> closedParents = default)
    {
        var total = 1.0;
        foreach (var node in NodesOfPeak[peak])
        {
            var parent = nodes[node].Parent;
            var isOpen = CanAttach(node) && (parent < 0 || closedParents.IsEmpty || !closedParents[nodes[parent].Peak]);
            total += subtotals[node] = isOpen ? Sum(node) : 0;
        }

        return total;
    }

    /// <summary>Draws among the options of the latest <see cref="SumAt"/>, and returns the top node, or -1 for background.</summary>
    public int DrawAt(int peak, double total, ref RandomStream random)
    {
        var rest = random.NextDouble() * total;
        foreach (var node in NodesOfPeak[peak])
        {
            if ((rest -= subtotals[node]) >= 0) continue;
            Fill(node, ref random);
            return node;
        }

        return -1;
    }

    /// <summary>Adds each node's probability under the latest sum, given that <paramref name="top"/> has this one.</summary>
    public void Spread(int top, double probability, double[] totals)
    {
        // Descendants of so rare a node cannot reach the smallest reported probability.
        const double Negligible = 1e-6;
        totals[top] += probability;
        if (probability < Negligible) return;
        for (int first = top + 1, end = nodes[top].End; first < end;)
        {
            var share = probability / SlotTotal(first, end, out var next);
            for (; first < next; first = nodes[first].End) Spread(first, share * subtotals[first], totals);
        }
    }

    private double Sum(int top)
    {
        double product = nodes[top].Weight, slotTotal = 1;
        for (int child = top + 1, end = nodes[top].End; child < end;)
        {
            ref readonly var option = ref nodes[child];
            if (option.Slot == child)
            {
                product *= slotTotal;
                slotTotal = 1;
            }

            var factor = availability[option.Peak];
            slotTotal += subtotals[child] = factor * (option.End == child + 1 || factor == 0 ? option.Weight : Sum(child));
            child = option.End;
        }

        return product * slotTotal;
    }

    private void Fill(int top, ref RandomStream random)
    {
        Activate(top);
        for (int first = top + 1, end = nodes[top].End; first < end;)
        {
            var rest = random.NextDouble() * SlotTotal(first, end, out var next);
            while (first < next && (rest -= subtotals[first]) >= 0) first = nodes[first].End;
            if (first < next) Fill(first, ref random);
            first = next;
        }
    }

    private double SlotTotal(int first, int end, out int nextSlot)
    {
        var total = 1.0;
        for (nextSlot = first; nextSlot < end && nodes[nextSlot].Slot == first; nextSlot = nodes[nextSlot].End) total += subtotals[nextSlot];
        return total;
    }
}
