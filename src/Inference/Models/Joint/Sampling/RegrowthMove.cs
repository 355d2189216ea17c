using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Changes an anchor's instance when that takes peaks from its neighbours or leaves peaks to them, which steps at one peak
/// can do only through very unlikely states. It dissolves what hangs from the peaks of the old and the new instance,
/// redraws them in turn, and accepts by the ratio of Rosenbluth weights (configurational-bias Monte Carlo; Siepmann and
/// Frenkel 1992). Taking a peak that is yet to be redrawn costs what that peak is worth otherwise.
/// </summary>
/// <param name="focus">Earlier chains' findings, by which children that a root seldom holds are left out of the block.</param>
internal sealed class RegrowthMove(CoreForest forest, ForestState state, Focus? focus = null)
{
    private readonly Node[] nodes = forest.Nodes;
    private readonly int[] block = new int[forest.PeakCount];
    private readonly double[] prices = new double[forest.PeakCount];

    // The former state's nodes under each top of the block, one top after another.
    private readonly int[] formerNodes = new int[forest.PeakCount];
    private readonly int[] formerFrom = new int[forest.PeakCount + 1];
    private readonly int[] regrownNodes = new int[forest.PeakCount];
    private readonly int[] formerTops = new int[forest.PeakCount];
    private readonly int[] newTops = new int[forest.PeakCount];
    private readonly bool[] isInBlock = new bool[forest.PeakCount];
    private readonly bool[] isRegrown = new bool[forest.PeakCount];

    // For each peak, its weight as an isotopologue of the old root and of the new; otherwise 0.
    private readonly double[] oldWeights = new double[forest.PeakCount];
    private readonly double[] newWeights = new double[forest.PeakCount];
    private int size;

    /// <param name="oldRoot">See <see cref="ForestState.RootAt"/>.</param>
    /// <param name="newRoot">Likewise, the root to propose.</param>
    /// <param name="reverseOdds">Of proposing the old root from the new, over the new from the old.</param>
    public void Attempt(int anchor, int oldRoot, int newRoot, double reverseOdds, ref RandomStream random)
    {
        ChooseBlock(anchor, oldRoot, newRoot, ref random);
        if (size == 1 && focus is not null)
        {
            // The two differ in nothing that an ordinary step could not change.
            isInBlock[anchor] = false;
            return;
        }

        RememberTops();
        for (var i = 0; i < size; i++)
            state.Dissolve(block[i]);
        SetPrices(alone: random.NextDouble() < Tuning.Sampling.PricedAloneShare);

        // Delayed acceptance (Christen and Fox 2005): the ratio is tested in two factors, and the cheap first one rejects most proposals.
        // Prices can be far off, and the second would then reject what the whole ratio accepts, so the first is bounded, alike for a move
        // and its reverse.
        var guess = reverseOdds * SumAnchor(newRoot) / SumAnchor(oldRoot);
        var first = Math.Clamp(guess, 1 / Tuning.Sampling.MaxFirstFactor, Tuning.Sampling.MaxFirstFactor);
        var isAccepted = random.NextDouble() < first && Regrow(newRoot, Math.Log(guess / first), ref random);
        for (var i = 0; i < size; i++)
        {
            isInBlock[block[i]] = false;
            if (state.Holders[block[i]] < 0)
                state.SetAvailability(block[i], 1);
            if (!isAccepted)
                Restore(i);
        }
    }

    /// <summary>
    /// The anchor, then the children of either root. An isotopologue that suits both alike is left out: it changes
    /// hands with the anchor. The block must be the same for the reverse move, so it cannot depend on the state.
    /// </summary>
    private void ChooseBlock(int anchor, int oldRoot, int newRoot, ref RandomStream random)
    {
        block[0] = anchor;
        isInBlock[anchor] = true;
        size = 1;
        NoteIsotopologues(oldRoot, oldWeights, 1);
        NoteIsotopologues(newRoot, newWeights, 1);
        IncludeChildren(oldRoot);
        IncludeChildren(newRoot);
        NoteIsotopologues(oldRoot, oldWeights, 0);
        NoteIsotopologues(newRoot, newWeights, 0);
        block.AsSpan(1, size - 1).Sort();

        // Two instances can trade satellites only if the other anchor may change its root too.
        if (size == 1 || random.NextDouble() >= Tuning.Sampling.RivalShare)
            return;
        var rival = state.AnyParentOf(block[1 + random.Next(size - 1)], ref random);
        if (isInBlock[rival])
            return;
        block[size++] = rival;
        isInBlock[rival] = true;
        block.AsSpan(1, size - 1).Sort();
    }

    /// <param name="factor">0 to clear them again.</param>
    private void NoteIsotopologues(int root, double[] weights, double factor)
    {
        // They come before the satellites.
        for (var node = root + 1; root >= 0 && node < nodes[root].End && !nodes[node].IsSatellite; node = nodes[node].End)
            weights[nodes[node].Peak] = factor * nodes[node].Weight;
    }

    private void IncludeChildren(int root)
    {
        for (var node = root + 1; root >= 0 && node < nodes[root].End; node = nodes[node].End)
        {
            var peak = nodes[node].Peak;
            var suitsBoth =
                oldWeights[peak] < Tuning.Sampling.AlikeWeights * newWeights[peak]
                && newWeights[peak] < Tuning.Sampling.AlikeWeights * oldWeights[peak];
            if (isInBlock[peak] || suitsBoth || focus?.Holds(root, node) == false)
                continue;
            isInBlock[peak] = true;
            block[size++] = peak;
        }
    }

    /// <summary>A top is a node on a peak of the block with no ancestor on one.</summary>
    private void RememberTops()
    {
        for (var i = 0; i < size; i++)
        {
            var top = state.Holders[block[i]];
            for (var above = top < 0 ? -1 : nodes[top].Parent; above >= 0; above = nodes[above].Parent)
            {
                if (isInBlock[nodes[above].Peak])
                    top = -1;
            }

            formerTops[i] = top;
            formerFrom[i + 1] = state.ListActive(top, formerNodes, formerFrom[i]);
        }
    }

    private void SetPrices(bool alone)
    {
        for (var i = 0; i < size; i++)
            state.SetAvailability(block[i], alone ? 0 : 1);
        prices[0] = 1;
        for (var i = 1; i < size; i++)
        {
            prices[i] =
                state.SumAttachments(block[i]) + state.SumRoots(block[i], 0, 1) + (focus is null ? state.SumRoots(block[i], 1, 1) : 0);
        }

        Discount();
    }

    private void Discount()
    {
        for (var i = 0; i < size; i++)
            state.SetAvailability(block[i], 1 / prices[i]);
    }

    private double SumAnchor(int root) => root >= 0 ? state.Sum(root) : state.SumAttachments(block[0]);

    /// <summary>Leaves the new subtrees in place if they are accepted, and otherwise the block dissolved.</summary>
    private bool Regrow(int newRoot, double logRestOfRatio, ref RandomStream random)
    {
        Restore(0);
        var formerLogWeight = GrowRest(formerTops, replay: true, ref random);
        for (var i = 0; i < size; i++)
            state.Dissolve(block[i]);

        Discount();
        var total = SumAnchor(newRoot);
        if (newRoot >= 0)
            state.Fill(newRoot, ref random);
        newTops[0] = newRoot >= 0 ? newRoot : state.Choose(random.NextDouble() * total, ref random);
        if (Math.Log(random.NextDouble()) < logRestOfRatio + GrowRest(newTops, replay: false, ref random) - formerLogWeight)
            return true;
        for (var i = 0; i < size; i++)
            state.Dissolve(block[i]);
        return false;
    }

    /// <summary>Returns the logarithm of the weight over the probability of being proposed, for the peaks after the anchor.</summary>
    private double GrowRest(int[] tops, bool replay, ref RandomStream random)
    {
        var logWeight = 0.0;
        var regrown = MarkRegrown(tops[0], 0);
        for (var i = 1; i < size; i++)
        {
            if (state.Holders[block[i]] >= 0)
            {
                logWeight += Math.Log(prices[i]);
                tops[i] = -1;
                continue;
            }

            // A regrown node has had its choice of children; a second chance would give a state two paths.
            state.SetAvailability(block[i], 1);
            var total = state.SumAt(block[i], closedParents: isRegrown);
            logWeight += Math.Log(total);
            if (replay)
                Restore(i);
            else
                tops[i] = state.Choose(random.NextDouble() * total, ref random);
            regrown = MarkRegrown(tops[i], regrown);
        }

        foreach (var node in regrownNodes.AsSpan(0, regrown))
            isRegrown[nodes[node].Peak] = false;
        return logWeight;
    }

    /// <summary>Puts back what hung from a peak of the block, by its place there.</summary>
    private void Restore(int i)
    {
        for (var at = formerFrom[i]; at < formerFrom[i + 1]; at++)
            state.Activate(formerNodes[at]);
    }

    /// <summary>Adds to the list of regrown nodes, and returns its new length.</summary>
    private int MarkRegrown(int top, int count)
    {
        var end = state.ListActive(top, regrownNodes, count);
        for (; count < end; count++)
            isRegrown[nodes[regrownNodes[count]].Peak] = true;
        return end;
    }
}
