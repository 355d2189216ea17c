using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>
/// Cuts a network into shards of neighbouring times. Connections reach across all of them, so each shard is sampled
/// given what the others supplied on average in the round before. That is an approximation, which one shard avoids.
/// </summary>
internal sealed class NetworkPlan
{
    private readonly NetworkModel whole;
    private readonly int[] firstPeaks;

    public NetworkPlan(NetworkModel whole, int maxChoices)
    {
        this.whole = whole;
        var count = (int)Math.Ceiling((double)whole.Choices.Length / maxChoices);
        firstPeaks = [.. Enumerable.Range(0, count).Select(PeakAtShare).Append(whole.PeakCount).Distinct()];
        Shards = [.. firstPeaks.Zip(firstPeaks[1..], whole.Slice)];

        int PeakAtShare(int shard) => whole.ChoiceStarts.LowerBound((int)((long)whole.Choices.Length * shard / count));
    }

    public NetworkModel[] Shards { get; }

    public Range ChoicesOf(int shard) => whole.ChoiceStarts[firstPeaks[shard]]..whole.ChoiceStarts[firstPeaks[shard + 1]];

    /// <summary>For each shard, what its choices get from all others; null for the only shard.</summary>
    /// <param name="probabilities">Of every choice of the whole network.</param>
    public SupportCounts[]?[] Exchange(double[] probabilities)
    {
        if (Shards.Length == 1)
            return [null];
        var fromAll = whole.ExpectedSupport(probabilities);
        return
        [
            .. Shards.Select(
                (shard, s) =>
                    fromAll[ChoicesOf(s)]
                        .Zip(shard.ExpectedSupport(probabilities.AsSpan(ChoicesOf(s))), (all, own) =>
                            new SupportCounts(Math.Max(0, all.Connections - own.Connections), Math.Max(0, all.Isotopes - own.Isotopes))
                        )
                        .ToArray()
            ),
        ];
    }
}
