using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// Splits and merges instances, which a move at one peak can do only through very unlikely states. It dissolves what
/// hangs from a block of peaks, redraws them in turn, and accepts by the ratio of Rosenbluth weights (configurational-bias
/// Monte Carlo; Siepmann and Frenkel 1992). Taking a peak that is yet to be decided costs what it is worth on its own.
/// </summary>
internal sealed class RegrowthMove(Forest forest, ForestState state)
{
    private readonly Node[] nodes = forest.Nodes;
    private readonly int[] block = new int[forest.PeakCount];
    private readonly double[] prices = new double[forest.PeakCount];
    private readonly int[] formerHolders = new int[forest.PeakCount];
    private readonly int[] formerTops = new int[forest.PeakCount];
    private readonly int[] newTops = new int[forest.PeakCount];
    private readonly bool[] isInBlock = new bool[forest.PeakCount];
    private readonly bool[] isRegrown = new bool[forest.PeakCount];
    private int size;

    /// <summary>The block is the two roots' peaks and their children's. It must not depend on the state.</summary>
    public void Attempt(int firstRoot, int secondRoot, ref RandomStream random)
    {
        size = 0;
        Include(firstRoot);
        Include(secondRoot);
        block.AsSpan(0, size).Sort();

        RememberAndDissolve();
        SetPrices(alone: random.Next(2) == 0);
        var formerLogWeight = Grow(replay: true, ref random);
        Undo(formerTops);
        var logWeight = Grow(replay: false, ref random);
        if (Math.Log(random.NextDouble()) >= logWeight - formerLogWeight)
        {
            Undo(newTops);
            for (var i = 0; i < size; i++) Restore(formerTops[i]);
        }
        else
        {
            for (var i = 0; i < size; i++) Mark(newTops[i], false);
        }

        for (var i = 0; i < size; i++) isInBlock[block[i]] = false;
    }

    private void Include(int root)
    {
        for (var node = root; node < nodes[root].End; node = node == root ? root + 1 : nodes[node].End)
        {
            if (isInBlock[nodes[node].Peak]) continue;
            isInBlock[nodes[node].Peak] = true;
            block[size++] = nodes[node].Peak;
        }
    }

    private void RememberAndDissolve()
    {
        for (var i = 0; i < size; i++)
        {
            var top = state.Holders[block[i]];
            for (var above = top < 0 ? -1 : nodes[top].Parent; above >= 0; above = nodes[above].Parent)
            {
                if (isInBlock[nodes[above].Peak]) top = -1;
            }

            formerTops[i] = top;
            for (var node = top; top >= 0 && node < nodes[top].End; node++) formerHolders[nodes[node].Peak] = state.Holders[nodes[node].Peak];
        }

        for (var i = 0; i < size; i++) state.Dissolve(block[i]);
    }

    /// <summary>With the block's other peaks at hand a price is too high, and without them too low, so both are tried.</summary>
    private void SetPrices(bool alone)
    {
        for (var i = 0; i < size; i++) state.SetAvailability(block[i], alone ? 0 : 1);
        for (var i = 0; i < size; i++) prices[i] = state.SumAt(block[i]);
    }

    /// <summary>Returns the logarithm of the state's weight over its probability of being proposed.</summary>
    private double Grow(bool replay, ref RandomStream random)
    {
        for (var i = 0; i < size; i++) state.SetAvailability(block[i], 1 / prices[i]);
        var logWeight = 0.0;
        for (var i = 0; i < size; i++)
        {
            newTops[i] = -1;
            if (state.Holders[block[i]] >= 0)
            {
                logWeight += Math.Log(prices[i]);
                continue;
            }

            // A regrown node has had its choice of children; a second chance would give a state two paths.
            state.SetAvailability(block[i], 1);
            var total = state.SumAt(block[i], closedParents: isRegrown);
            logWeight += Math.Log(total);
            if (replay) Restore(formerTops[i]);
            else newTops[i] = state.DrawAt(block[i], total, ref random);
            Mark(replay ? formerTops[i] : newTops[i], true);
        }

        return logWeight;
    }

    private void Restore(int top)
    {
        for (var node = top; top >= 0 && node < nodes[top].End; node++)
        {
            if (formerHolders[nodes[node].Peak] == node) state.Activate(node);
        }
    }

    private void Mark(int top, bool regrown)
    {
        for (var node = top; top >= 0 && node < nodes[top].End; node++)
        {
            if (state.IsActive(node)) isRegrown[nodes[node].Peak] = regrown;
        }
    }

    private void Undo(int[] tops)
    {
        for (var i = 0; i < size; i++) Mark(tops[i], false);
        for (var i = 0; i < size; i++) state.Dissolve(block[i]);
    }
}
