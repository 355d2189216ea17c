using System.Numerics;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Studies.Convergence;

/// <summary>The diagnostics of some of a shard's quantities, which are all that need outlive their draws.</summary>
/// <param name="Varied">The quantities that were not constant at every length.</param>
/// <param name="Estimates">For each of those, its lengths.</param>
/// <param name="Worst">Indices into <paramref name="Varied"/>, worst first.</param>
/// <param name="WorstBits">For each of the worst, its draws, chain after chain.</param>
/// <param name="LogWeight">For each length; empty where the chains have none.</param>
internal sealed record BlockDiagnosis(int[] Varied, Estimate[] Estimates, int[] Worst, ulong[][] WorstBits, Estimate[] LogWeight)
{
    public static BlockDiagnosis Of(ChainDraws[] chains, StudyDesign design, CancellationToken cancellation = default)
    {
        var windows = Enumerable
            .Range(0, design.LengthCount)
            .Select(length => new IndicatorDraws(chains.Length, StudyDesign.DrawsAt(length)))
            .ToArray();
        var bits = new ulong[chains.Length * design.Draws / 64];
        var byLength = new Estimate[windows.Length];
        List<int> varied = [];
        List<Estimate> estimates = [];
        foreach (var quantity in chains.SelectMany(chain => chain.Held).Distinct().Order())
        {
            cancellation.ThrowIfCancellationRequested();
            Gather(chains, quantity, bits);
            for (var length = 0; length < windows.Length; length++)
                byLength[length] = OfIndicator(bits, windows[length]);
            if (!Array.Exists(byLength, estimate => estimate.Varies))
                continue;
            varied.Add(quantity);
            estimates.AddRange(byLength);
        }

        var worst = Enumerable
            .Range(0, varied.Count)
            .Where(i => Last(i).Varies)
            .OrderByDescending(i => Last(i).Badness)
            .Take(design.Exported)
            .ToArray();
        return new BlockDiagnosis(
            [.. varied],
            [.. estimates],
            worst,
            Array.ConvertAll(worst, i => Gather(chains, varied[i], new ulong[bits.Length])),
            chains[0].LogWeights.Length == 0 ? [] : [.. windows.Select(window => OfLogWeight(chains, 2 * window.Length))]
        );

        Estimate Last(int i) => estimates[((i + 1) * windows.Length) - 1];
    }

    private static ulong[] Gather(ChainDraws[] chains, int quantity, ulong[] bits)
    {
        var words = bits.Length / chains.Length;
        Array.Clear(bits);
        for (var c = 0; c < chains.Length; c++)
        {
            if (Array.BinarySearch(chains[c].Held, quantity) is >= 0 and var held)
                chains[c].Bits.AsSpan(held * words, words).CopyTo(bits.AsSpan(c * words));
        }

        return bits;
    }

    /// <summary>From the draws of each chain that follow a warm-up of as many.</summary>
    private static Estimate OfIndicator(ulong[] bits, IndicatorDraws window)
    {
        var chains = window.Count / 2;
        var half = window.Length;
        var words = bits.Length / chains;
        var ones = 0;
        Span<ulong> halves = stackalloc ulong[IndicatorDraws.WordsPerChain(2 * half)];
        for (var c = 0; c < chains; c++)
        {
            for (var i = 0; i < halves.Length; i++)
            {
                // A half shorter than a word lies within one, since its length is a power of two.
                var first = (2 * half) + (i * Math.Min(half, 64));
                halves[i] = (bits[(c * words) + (first / 64)] >> (first % 64)) & (half < 64 ? (1UL << half) - 1 : ulong.MaxValue);
                ones += BitOperations.PopCount(halves[i]);
            }

            window.SetChain(c, halves);
        }

        var (rHat, ess, mcse, _) = window.Diagnose(Precision.MaxPeakMcse);
        return new Estimate((double)ones / (2 * half * chains), rHat, ess, double.NaN, double.IsNaN(ess) ? double.NaN : mcse);
    }

    private static Estimate OfLogWeight(ChainDraws[] chains, int count)
    {
        var kept = Array.ConvertAll(chains, chain => ChainDraws.RoundLogWeights(chain.LogWeights[count..(2 * count)]));
        var draws = new RealDraws(kept);
        return new Estimate(kept.Average(chain => chain.Average()), draws.RHat(), draws.BulkEss(), draws.TailEss(), draws.MeanMcse());
    }
}
