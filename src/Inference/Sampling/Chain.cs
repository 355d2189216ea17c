using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sampling;

/// <summary>One stretch of one chain. <paramref name="Sweeps"/> is a power of two.</summary>
internal sealed record ChainSettings(long Seed, int Chain, int Round, int WarmupSweeps, int Sweeps)
{
    /// <summary>Longer stretches are thinned to this many draws, which bounds their memory.</summary>
    public const int MaxDraws = 512;

    public int Draws => Math.Min(Sweeps, MaxDraws);
}

/// <summary>What one stretch of a chain found in one forest.</summary>
/// <param name="Claims">The claims that held in some draw, ascending.</param>
/// <param name="ClaimBits">Their draws, one after another, laid out for <see cref="IndicatorDraws"/>.</param>
/// <param name="Holders">The last state, from which the chain can go on.</param>
internal sealed record ChainTrace(Marginals Marginals, double[] LogWeights, int[] Claims, ulong[] ClaimBits, int[] Holders);

/// <summary>Where an earlier stretch ended, and what the next should work on.</summary>
internal sealed record ChainStart(int[] Holders, Focus Focus);

internal static class Chain
{
    /// <param name="start">Null to start afresh.</param>
    public static ChainTrace Run(Forest forest, ChainSettings settings, ChainStart? start, CancellationToken cancellation = default)
    {
        var sampler = new GibbsSampler(forest, new RandomStream(settings.Seed, forest.Key, settings.Chain, settings.Round), start?.Focus);
        // The first chain starts empty, from where the strongest peaks choose first; the others start anywhere.
        if (start is not null)
            sampler.StartFrom(start.Holders);
        else if (settings.Chain > 0)
            sampler.StartDispersed();
        for (var sweep = 0; sweep < settings.WarmupSweeps; sweep++)
            sampler.Sweep();

        var marginals = Marginals.Zero(forest);
        var nodeLogWeights = Array.ConvertAll(forest.Nodes, node => Math.Log(node.Weight));
        var logWeights = new double[settings.Draws];
        var words = IndicatorDraws.WordsPerChain(settings.Draws);
        var bits = new ulong[forest.ClaimCount * words];

        // An extension sweeps its focus every time, and the settled rest of the forest just often enough to keep it moving.
        var isFocused = Data.Arrays.Filled(forest.PeakCount, start is null);
        foreach (var peak in start?.Focus.Peaks ?? [])
            isFocused[peak] = true;
        var allPeaks = Enumerable.Range(0, forest.PeakCount).ToArray();
        var fullSweepEvery = start is null ? 1 : Math.Clamp(settings.Sweeps / 128, 1, 128);
        for (int draw = 0, sweep = 0; draw < settings.Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var end = sweep + (settings.Sweeps / settings.Draws); sweep < end; sweep++)
            {
                foreach (var peak in sweep % fullSweepEvery == 0 ? allPeaks : start!.Focus.Peaks)
                    sampler.Step(peak, marginals, isFocused[peak] ? 1 : fullSweepEvery);
            }

            var (word, mask) = IndicatorDraws.Place(draw, settings.Draws);
            foreach (var holder in sampler.Holders)
            {
                if (holder < 0)
                    continue;
                ref readonly var node = ref forest.Nodes[holder];
                logWeights[draw] += nodeLogWeights[holder];
                bits[(node.Claim * words) + word] |= mask;
                if (node.Presence >= 0)
                    bits[(node.Presence * words) + word] |= mask;
            }
        }

        marginals.Scale(1.0 / settings.Sweeps);
        var claims = new List<int>();
        for (var claim = 0; claim < forest.ClaimCount; claim++)
        {
            var draws = bits.AsSpan(claim * words, words);
            if (!draws.ContainsAnyExcept(0UL))
                continue;
            draws.CopyTo(bits.AsSpan(claims.Count * words));
            claims.Add(claim);
        }

        return new ChainTrace(marginals, logWeights, [.. claims], bits[..(claims.Count * words)], sampler.Holders.ToArray());
    }
}
