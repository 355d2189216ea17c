using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Diagnostics;

/// <summary>
/// One chain of a convergence study. It starts from a dispersed state, has no warm-up, and gives a draw after every
/// <see cref="SweepsPerDraw"/> sweeps. The study itself discards the first half of each length that it looks at.
/// </summary>
/// <param name="Sweeps">A power of two, from <see cref="MinDraws"/>.</param>
internal sealed record ChainOrder(long Seed, int Chain, int Sweeps)
{
    public const int MinDraws = 128;
    public const int MaxDraws = 512;

    public int Draws => Math.Min(Sweeps, MaxDraws);

    public int SweepsPerDraw => Sweeps / Draws;
}

/// <summary>What one chain drew in one shard, whose yes-or-no quantities are numbered from 0.</summary>
/// <param name="LogWeights">For each draw; empty for a model that has none.</param>
/// <param name="Held">The quantities that were true in some draw, ascending.</param>
/// <param name="Bits">Their draws, one quantity after another, 64 to a word from its lowest bit.</param>
internal sealed record ChainDraws(double[] LogWeights, int[] Held, ulong[] Bits)
{
    /// <summary>
    /// Log weights are rounded to this before they are ranked, so that one state has one rank in whatever order it was summed.
    /// </summary>
    public const int LogWeightDecimals = 6;

    /// <summary>So that ranks do not tell apart the sums of one state in different orders.</summary>
    public static double[] RoundLogWeights(double[] logWeights) =>
        Array.ConvertAll(logWeights, value => Math.Round(value, LogWeightDecimals));

    /// <summary>Only the quantities from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public ChainDraws Slice(int first, int end)
    {
        var from = Held.LowerBound(first);
        var to = Held.LowerBound(end);
        var words = Bits.Length / Math.Max(1, Held.Length);
        return to - from == Held.Length ? this : new ChainDraws(LogWeights, Held[from..to], Bits[(from * words)..(to * words)]);
    }
}

/// <summary>Collects the draws of one chain.</summary>
internal sealed class DrawRecorder(int quantityCount, ChainOrder order)
{
    private readonly int words = order.Draws / 64;
    private readonly ulong[] bits = new ulong[(long)quantityCount * (order.Draws / 64)];

    /// <summary>Notes that a quantity is true in a draw.</summary>
    public void Hold(int quantity, int draw) => bits[(quantity * words) + (draw / 64)] |= 1UL << (draw % 64);

    public ChainDraws Finish(double[] logWeights)
    {
        var held = new List<int>();
        for (var quantity = 0; quantity < quantityCount; quantity++)
        {
            var draws = bits.AsSpan(quantity * words, words);
            if (!draws.ContainsAnyExcept(0UL))
                continue;
            draws.CopyTo(bits.AsSpan(held.Count * words));
            held.Add(quantity);
        }

        return new ChainDraws(logWeights, [.. held], bits[..(held.Count * words)]);
    }
}
