using System.Numerics;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// The log weight of each draw of a chain, and its indicators as bits. Few peaks change from one draw to the next, so it notes a
/// holder only when its run of draws ends. The collapsed nodes are drawn here, for a word of 64 draws at once.
/// </summary>
/// <param name="isRecorded">For each peak; null for all.</param>
internal sealed class DrawRecord(Forest forest, CoreForest core, bool[]? isRecorded, int draws, RandomStream random)
{
    private readonly Node[] nodes = forest.Nodes;
    private readonly Collapse collapse = forest.Collapse;
    private readonly int words = IndicatorDraws.WordsPerChain(draws);

    // What each draw adds to the log weight of the one before.
    private readonly double[] logWeightSteps = new double[draws + 1];
    private readonly int[] holders = Arrays.Filled(forest.PeakCount, -1);
    private readonly int[] runStarts = new int[forest.PeakCount];

    // The draws of the present word in which each node of the core holds, with a list of those that do, and in which each peak is held.
    private readonly ulong[] drawsOfNode = new ulong[forest.Nodes.Length];
    private readonly List<int> heldNodes = [];
    private readonly ulong[] drawsOfPeak = new ulong[forest.PeakCount];

    // Few indicators ever hold, so each gets its words when it first does; 0 until then.
    private readonly int[] rowOfIndicator = new int[forest.IndicatorCount];
    private ulong[] bits = new ulong[64 * IndicatorDraws.WordsPerChain(draws)];
    private int rows;
    private int count;
    private int word;
    private int wordStart;
    private RandomStream random = random;

    /// <param name="coreHolders">Of the next draw.</param>
    public void Add(ReadOnlySpan<int> coreHolders)
    {
        var known = holders;
        for (var peak = 0; peak < known.Length; peak++)
        {
            if (coreHolders[peak] == known[peak])
                continue;
            EndRun(peak);
            known[peak] = coreHolders[peak];
        }

        if (++count == draws || IndicatorDraws.Place(count, draws).Mask == 1)
            EndWord();
    }

    /// <summary>See <see cref="ChainTrace"/>.</summary>
    public (double[] LogWeights, int[] Indicators, ulong[] IndicatorBits) Finish()
    {
        var logWeights = logWeightSteps[..draws];
        var indicators = new int[rows];
        var kept = new ulong[rows * words];
        for (var draw = 1; draw < draws; draw++)
            logWeights[draw] += logWeights[draw - 1];
        for (int indicator = 0, next = 0; indicator < rowOfIndicator.Length; indicator++)
        {
            if (rowOfIndicator[indicator] == 0)
                continue;
            bits.AsSpan((rowOfIndicator[indicator] - 1) * words, words).CopyTo(kept.AsSpan(next * words));
            indicators[next++] = indicator;
        }

        return (logWeights, indicators, kept);
    }

    private ulong DrawsFrom(int start) => (ulong.MaxValue >> (64 - (count - start))) << (start - wordStart);

    private void EndRun(int peak)
    {
        if (holders[peak] >= 0 && runStarts[peak] < count)
        {
            var node = core.NodeOfCore[holders[peak]];
            if (drawsOfNode[node] == 0)
                heldNodes.Add(node);
            drawsOfNode[node] |= DrawsFrom(runStarts[peak]);
        }

        runStarts[peak] = count;
    }

    private void EndWord()
    {
        for (var peak = 0; peak < holders.Length; peak++)
            EndRun(peak);
        foreach (var node in heldNodes)
            Hold(node, drawsOfNode[node]);
        foreach (var peak in collapse.PeakOrder)
        {
            var open = DrawsFrom(wordStart) & ~drawsOfPeak[peak];
            var rest = 1.0;
            foreach (var node in collapse.NodesOf(peak))
            {
                if (open != 0 && collapse.IsCollapsed[node] && nodes[node].Parent < 0)
                    Draw(node, ref open, ref rest);
            }
        }

        foreach (var node in heldNodes)
            drawsOfNode[node] = 0;
        heldNodes.Clear();
        Array.Clear(drawsOfPeak);
        word++;
        wordStart = count;
    }

    /// <summary>Gives a collapsed node its share of the draws that the options before it have left open.</summary>
    private void Draw(int node, ref ulong open, ref double restShare)
    {
        var share = collapse.Weights[node];
        var taken = random.NextSubset(open, share < restShare ? share / restShare : 1);
        open = open & ~taken;
        restShare -= share;
        if (taken != 0)
            Hold(node, taken);
    }

    private void Hold(int node, ulong held)
    {
        drawsOfPeak[nodes[node].Peak] |= held;
        if (isRecorded?[nodes[node].Peak] != false)
            Record(nodes[node], held);
        var child = node + 1;
        var end = nodes[node].End;
        while (child < end)
        {
            var slot = child;
            var open = held;
            var rest = 1.0;
            for (; child < end && nodes[child].Slot == slot; child = nodes[child].End)
                open &= ~drawsOfNode[child];
            for (var option = slot; option < child && open != 0; option = nodes[option].End)
            {
                if (collapse.IsCollapsed[option])
                    Draw(option, ref open, ref rest);
            }
        }
    }

    private void Record(in Node node, ulong held)
    {
        Row(node.Indicator)[word] |= held;
        if (node.Presence >= 0)
            Row(node.Presence)[word] |= held;

        // On a grid whose sums are exact, so that a state has one log weight however it was reached.
        var logWeight = Math.Round(Math.Log(node.Weight) * (1 << 20)) / (1 << 20);
        for (var starts = held & ~(held << 1); starts != 0; starts &= starts - 1)
            logWeightSteps[wordStart + BitOperations.TrailingZeroCount(starts)] += logWeight;
        for (var ends = held & ~(held >> 1); ends != 0; ends &= ends - 1)
            logWeightSteps[wordStart + BitOperations.TrailingZeroCount(ends) + 1] -= logWeight;
    }

    private Span<ulong> Row(int indicator)
    {
        if (rowOfIndicator[indicator] == 0)
            rowOfIndicator[indicator] = ++rows;
        if (rows * words > bits.Length)
            Array.Resize(ref bits, 2 * bits.Length);
        return bits.AsSpan((rowOfIndicator[indicator] - 1) * words, words);
    }
}
