using System.Numerics;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// The log weight of each draw of a chain, and its claims as bits. Few peaks change from one draw to the next, so it notes a
/// holder only when its run of draws ends. Where the core leaves a peak free, its lone root is drawn here.
/// </summary>
/// <param name="peaks">Those to record.</param>
internal sealed class DrawRecord(Forest forest, Folding folding, int[] peaks, int draws, RandomStream random)
{
    private readonly int words = IndicatorDraws.WordsPerChain(draws);
    private readonly double[] logWeights = new double[draws];

    // What the core's holders add to the log weight from each draw on.
    private readonly double[] logWeightSteps = new double[draws + 1];
    private readonly int[] holders = new int[peaks.Length];
    private readonly int[] runStarts = new int[peaks.Length];

    // For each peak, the draws of the present word in which it was free.
    private readonly ulong[] freeDraws = new ulong[peaks.Length];

    // Few claims ever hold, so each gets its words when it first does; 0 until then.
    private readonly int[] rowOfClaim = new int[forest.ClaimCount];
    private ulong[] bits = new ulong[64 * IndicatorDraws.WordsPerChain(draws)];
    private int rows;
    private int count;
    private int wordStart;
    private RandomStream random = random;

    /// <param name="coreHolders">Of the next draw.</param>
    public void Add(ReadOnlySpan<int> coreHolders)
    {
        var (recorded, known) = (peaks, holders);
        for (var i = 0; i < recorded.Length; i++)
        {
            if (coreHolders[recorded[i]] == known[i])
                continue;
            EndRun(i);
            known[i] = coreHolders[recorded[i]];
        }

        if (++count < draws && IndicatorDraws.Place(count, draws).Mask != 1)
            return;
        for (var i = 0; i < recorded.Length; i++)
        {
            EndRun(i);
            DrawLoneRoots(i);
        }

        wordStart = count;
    }

    /// <summary>See <see cref="ChainTrace"/>.</summary>
    public (double[] LogWeights, int[] Claims, ulong[] ClaimBits) Finish()
    {
        var (total, claims, kept) = (0.0, new int[rows], new ulong[rows * words]);
        for (var draw = 0; draw < draws; draw++)
            logWeights[draw] += total += logWeightSteps[draw];
        for (int claim = 0, next = 0; claim < rowOfClaim.Length; claim++)
        {
            if (rowOfClaim[claim] == 0)
                continue;
            bits.AsSpan((rowOfClaim[claim] - 1) * words, words).CopyTo(kept.AsSpan(next * words));
            claims[next++] = claim;
        }

        return (logWeights, claims, kept);
    }

    /// <summary>On a grid whose sums are exact, so that a state has one log weight however it was reached.</summary>
    private static double LogWeight(in Node node) => Math.Round(Math.Log(node.Weight) * (1 << 20)) / (1 << 20);

    private void EndRun(int i)
    {
        var start = runStarts[i];
        if (start == count)
            return;
        var mask = (ulong.MaxValue >> (64 - (count - start))) << (start - wordStart);
        runStarts[i] = count;
        if (holders[i] < 0)
        {
            freeDraws[i] |= mask;
            return;
        }

        ref readonly var node = ref forest.Nodes[folding.NodeOfCore[holders[i]]];
        var logWeight = LogWeight(node);
        logWeightSteps[start] += logWeight;
        logWeightSteps[count] -= logWeight;
        Mark(node, mask);
    }

    private void DrawLoneRoots(int i)
    {
        var (open, lone) = (freeDraws[i], folding.FoldedAt(peaks[i]).Length);
        freeDraws[i] = 0;
        var rest = 1.0;
        for (var r = 0; r < lone && open != 0; r++)
        {
            var (root, share) = folding.FoldedAt(peaks[i])[r];
            var taken = random.NextSubset(open, share / Math.Max(share, rest));
            (open, rest) = (open & ~taken, rest - share);
            if (taken == 0)
                continue;
            Mark(forest.Nodes[root], taken);
            for (var logWeight = LogWeight(forest.Nodes[root]); taken != 0; taken &= taken - 1)
                logWeights[wordStart + BitOperations.TrailingZeroCount(taken)] += logWeight;
        }
    }

    private void Mark(in Node node, ulong mask)
    {
        var word = IndicatorDraws.Place(wordStart, draws).Word;
        Row(node.Claim)[word] |= mask;
        if (node.Presence >= 0)
            Row(node.Presence)[word] |= mask;
    }

    private Span<ulong> Row(int claim)
    {
        if (rowOfClaim[claim] == 0 && (rowOfClaim[claim] = ++rows) * words > bits.Length)
            Array.Resize(ref bits, 2 * bits.Length);
        return bits.AsSpan((rowOfClaim[claim] - 1) * words, words);
    }
}
