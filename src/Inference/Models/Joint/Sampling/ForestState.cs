using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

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

    // What the latest sum found for each node that it reached, and for each slot at its first node.
    private readonly double[] subtotals;
    private readonly double[] slotTotals;

    private readonly CoreForest forest;
    private readonly ParentPeaks parentPeaks;

    // The options that the latest sum at a peak found.
    private readonly int[] options;
    private int optionCount;

    public ForestState(CoreForest forest)
    {
        this.forest = forest;
        nodes = forest.Nodes;
        earlierInstances = forest.EarlierInstances;
        holderOfPeak = Arrays.Filled(forest.PeakCount, -1);
        availability = Arrays.Filled(forest.PeakCount, 1.0);
        isSlotFilled = new bool[nodes.Length];
        subtotals = new double[nodes.Length];
        slotTotals = new double[nodes.Length];
        parentPeaks = new ParentPeaks(forest);
        var optionsOfPeak = new int[forest.PeakCount];
        foreach (ref readonly var node in nodes.AsSpan())
            optionsOfPeak[node.Peak]++;
        options = new int[optionsOfPeak.Max()];
    }

    /// <summary>The options that were summed since the latest <see cref="SumAttachments"/>.</summary>
    public ReadOnlySpan<int> Options => options.AsSpan(0, optionCount);

    /// <summary>The node that holds each peak, or -1 for background.</summary>
    public ReadOnlySpan<int> Holders => holderOfPeak;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsActive(int node) => holderOfPeak[nodes[node].Peak] == node;

    /// <summary>The root that holds a peak, or -1 if it anchors nothing.</summary>
    public int RootAt(int peak) => holderOfPeak[peak] is >= 0 and var holder && nodes[holder].Parent < 0 ? holder : -1;

    public double Subtotal(int node) => subtotals[node];

    public void SetAvailability(int freePeak, double factor) => availability[freePeak] = factor;

    /// <summary>True for a root, and for a node whose parent is in the state with that slot empty.</summary>
    public bool CanAttach(int node) => nodes[node].Parent < 0 || (IsActive(nodes[node].Parent) && !isSlotFilled[nodes[node].Slot]);

    /// <summary>True unless the state holds an instance of the root's formula on a stronger anchor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Leads(int root)
    {
        var earlier = earlierInstances[root];
        while (earlier >= 0 && !IsActive(earlier))
            earlier = earlierInstances[earlier];
        return earlier < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Activate(int node)
    {
        holderOfPeak[nodes[node].Peak] = node;
        availability[nodes[node].Peak] = 0;
        isSlotFilled[nodes[node].Slot] = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Deactivate(int node)
    {
        holderOfPeak[nodes[node].Peak] = -1;
        availability[nodes[node].Peak] = 1;
        isSlotFilled[nodes[node].Slot] = false;
    }

    public bool HasParents(int peak) => !parentPeaks.Of(peak).IsEmpty;

    /// <summary>One of the peaks that this one could hang from, whatever the state. There must be one.</summary>
    public int AnyParentOf(int peak, ref RandomStream random) => parentPeaks.Of(peak)[random.Next(parentPeaks.Of(peak).Length)].Peak;

    /// <summary>Appends a node of the state and those that hang from it to a list, and returns its new length. -1 adds nothing.</summary>
    public int ListActive(int top, int[] list, int count)
    {
        var node = top;
        var end = top < 0 ? top : nodes[top].End;
        while (node < end)
        {
            var isActive = IsActive(node);
            if (isActive)
                list[count++] = node;
            node = isActive ? node + 1 : nodes[node].End;
        }

        return count;
    }

    /// <summary>Frees a peak and every peak that hangs from it.</summary>
    public void Dissolve(int peak)
    {
        var top = holderOfPeak[peak];
        if (top < 0)
            return;
        var node = top;
        var end = nodes[top].End;
        while (node < end)
        {
            var isActive = IsActive(node);
            if (isActive)
                Deactivate(node);
            node = isActive ? node + 1 : nodes[node].End;
        }
    }

    /// <summary>The total weight of a free peak being background, or the top of any subtree that holds only free peaks.</summary>
    public double SumAt(int peak, ReadOnlySpan<bool> closedParents = default)
    {
        var total = SumAttachments(peak, closedParents);
        for (var tier = 0; tier < CoreForest.Tiers; tier++)
            total += SumRoots(peak, tier, 1);
        return total;
    }

    /// <summary>Starts a new list of options with those that leave a free peak in the background or join it to an instance.</summary>
    /// <param name="closedParents">Peaks that may not take it as a child, or empty for none.</param>
    public double SumAttachments(int peak, ReadOnlySpan<bool> closedParents = default)
    {
        var total = 1.0;
        optionCount = 0;
        foreach (ref readonly var parents in parentPeaks.Of(peak))
        {
            var parent = holderOfPeak[parents.Peak];
            if (parent < parents.LowestNode || parent > parents.HighestNode || (!closedParents.IsEmpty && closedParents[parents.Peak]))
                continue;
            var child = parent + 1;
            var end = nodes[parent].End;
            while (child < end && nodes[child].Peak != peak)
                child = nodes[child].End;
            if (child < end && !isSlotFilled[nodes[child].Slot])
                total += SumOption(child, 1);
        }

        return total;
    }

    /// <summary>
    /// Adds the instances of one tier that a free peak could anchor to the list of options, with their weights multiplied.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SumRoots(int peak, int tier, double boost)
    {
        var total = 0.0;
        for (var (root, end) = forest.TreesAt(peak, tier); root < end; root = nodes[root].End)
            total += SumOption(root, boost);
        return total;
    }

    /// <summary>The weight of a node, summed over all fillings of its slots with free peaks.</summary>
    public double Sum(int top)
    {
        var nodes = this.nodes;
        var availability = this.availability;
        var subtotals = this.subtotals;
        var product = nodes[top].Weight;
        var child = top + 1;
        var end = nodes[top].End;
        while (child < end)
        {
            var slot = child;
            var slotTotal = 1.0;
            do
            {
                ref readonly var option = ref nodes[child];
                var factor = availability[option.Peak];
                var subtotal = factor * (option.End == child + 1 || factor == 0 ? option.Weight : Sum(child));
                subtotals[child] = subtotal;
                slotTotal += subtotal;
                child = option.End;
            } while (child < end && nodes[child].Slot == slot);
            slotTotals[slot] = slotTotal;
            product *= slotTotal;
        }

        return product;
    }

    /// <summary>
    /// Takes the option at a place along the summed weights, background first, and draws its filling. Returns it, or -1 for background.
    /// </summary>
    public int Choose(double place, ref RandomStream random)
    {
        if ((place -= 1) < 0)
            return -1;
        foreach (var node in Options)
        {
            // Rounding can leave the place just beyond the last option.
            if ((place -= subtotals[node]) >= 0 && node != options[optionCount - 1])
                continue;
            Fill(node, ref random);
            return node;
        }

        return -1;
    }

    /// <summary>Adds the probability of each descendant under the latest sum, given that <paramref name="top"/> has this one.</summary>
    public void Spread(int top, double probability, double[] totals)
    {
        for (int child = top + 1, end = nodes[top].End; child < end; child = nodes[child].End)
        {
            var share = probability * subtotals[child] / slotTotals[nodes[child].Slot];
            totals[child] += share;
            if (nodes[child].End > child + 1 && share > 0)
                Spread(child, share, totals);
        }
    }

    /// <summary>Activates a node and draws its slots under the latest sum.</summary>
    public void Fill(int top, ref RandomStream random)
    {
        Activate(top);
        var rest = 0.0;
        for (int child = top + 1, end = nodes[top].End; child < end; child = nodes[child].End)
        {
            if (nodes[child].Slot == child)
                rest = random.NextDouble() * slotTotals[child];
            if (!(rest >= 0 && (rest -= subtotals[child]) < 0))
                continue;
            if (nodes[child].End == child + 1)
                Activate(child);
            else
                Fill(child, ref random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SumOption(int node, double boost)
    {
        options[optionCount++] = node;
        return subtotals[node] = boost * (nodes[node].End == node + 1 ? nodes[node].Weight : Sum(node));
    }
}
