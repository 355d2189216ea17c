using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Numerics;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014). A stream is named by what it is for, never by where it runs, so that
/// moving a task changes no draw. Library generators take 32-bit seeds, which would collide among a run's many streams.
/// </summary>
internal struct RandomStream
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private ulong state;

    public RandomStream(params ReadOnlySpan<long> name)
    {
        foreach (var part in name)
        {
            state ^= (ulong)part;
            state = NextBits();
        }
    }

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>
    /// Keeps each set bit with this probability. It compares 64 uniform numbers with the probability one binary digit at a time,
    /// which settles half of the rest at each digit.
    /// </summary>
    public ulong NextSubset(ulong bits, double probability)
    {
        var kept = 0UL;
        while (bits != 0)
        {
            var zeros = NextBits() & bits;
            var isOne = probability >= 0.5;
            kept = isOne ? kept | zeros : kept;
            bits = isOne ? bits & ~zeros : zeros;
            probability = (2 * probability) - (isOne ? 1 : 0);
        }

        return kept;
    }

    /// <summary>The stream as it will be after so many calls of <see cref="NextDouble"/>.</summary>
    public readonly RandomStream After(long draws) => this with { state = state + ((ulong)draws * Step) };

    public int Next(int count) => (int)(NextDouble() * count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        var bits = state += Step;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
