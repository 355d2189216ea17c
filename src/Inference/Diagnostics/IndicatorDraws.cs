using System.Numerics;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Diagnostics;

/// <summary>
/// Diagnostics of a yes-or-no quantity whose draws are bits. Ranks of two values are a linear map of them, so the
/// plain formulas equal the rank-normalised ones, and an autocovariance is a few population counts.
/// </summary>
internal sealed class IndicatorDraws(int chains, int draws) : ISplitChains
{
    private readonly int wordsPerHalf = WordsPerChain(draws) / 2;
    private readonly ulong[] bits = new ulong[chains * WordsPerChain(draws)];
    private readonly int[] ones = new int[2 * chains];

    public int Count => ones.Length;

    public int Length { get; } = draws / 2;

    /// <summary>Each half of a chain starts on a word of its own. The number of draws must be even.</summary>
    public static int WordsPerChain(int draws) => 2 * (((draws / 2) + 63) / 64);

    public static (int Word, ulong Mask) Place(int draw, int draws)
    {
        var (half, offset) = Math.DivRem(draw, draws / 2);
        return ((half * WordsPerChain(draws) / 2) + (offset / 64), 1UL << (offset % 64));
    }

    public void SetChain(int chain, ReadOnlySpan<ulong> words)
    {
        words.CopyTo(bits.AsSpan(2 * chain * wordsPerHalf));
        for (var half = 2 * chain; half < (2 * chain) + 2; half++)
            ones[half] = OnesBefore(half, Length);
    }

    public Precision Diagnose(double maxMcse)
    {
        var total = Count * Length;
        var share = (double)ones.Sum() / total;
        if (share is 0 or 1)
            return Precision.Exact;
        var ess = SplitChains.EffectiveSize(this);
        var rHat = SplitChains.RHat(this);
        var mcse = Math.Sqrt(share * (1 - share) * total / (total - 1) / ess);
        return new Precision(rHat, ess, mcse, rHat <= Precision.MaxRHat && mcse <= maxMcse);
    }

    public double Mean(int chain) => (double)ones[chain] / Length;

    public double Autocovariance(int chain, int lag)
    {
        if (ones[chain] == 0 || ones[chain] == Length)
            return 0;
        var words = bits.AsSpan(chain * wordsPerHalf, wordsPerHalf);
        var (skip, shift) = Math.DivRem(lag, 64);
        var both = 0;
        for (var i = 0; i + skip < words.Length; i++)
        {
            var later = words[i + skip] >> shift;
            if (shift > 0 && i + skip + 1 < words.Length)
                later |= words[i + skip + 1] << (64 - shift);
            both += BitOperations.PopCount(words[i] & later);
        }

        var mean = Mean(chain);
        var inEitherRange = OnesBefore(chain, Length - lag) + ones[chain] - OnesBefore(chain, lag);
        return (both - (mean * inEitherRange) + ((Length - lag) * mean * mean)) / Length;
    }

    private int OnesBefore(int half, int end)
    {
        var count = 0;
        for (var i = 0; i * 64 < end; i++)
        {
            var word = bits[(half * wordsPerHalf) + i];
            count += BitOperations.PopCount(end - (i * 64) >= 64 ? word : word & ((1UL << (end % 64)) - 1));
        }

        return count;
    }
}
