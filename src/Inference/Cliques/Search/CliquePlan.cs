using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>What one task searches: blocks that add up to at most a window of peaks.</summary>
internal sealed record CliqueShard(CliqueBlock[] Blocks)
{
    /// <summary>Keeps the best of the searches' results, which give a clique for each block and node.</summary>
    public void Adopt(int[][][] searches, int[] cliqueOfPeak)
    {
        foreach (var (b, block) in Blocks.Index())
        {
            var best = searches.Select(search => search[b]).Aggregate(block.KeepBest);
            for (var node = 0; node < block.Size; node++)
                cliqueOfPeak[block.Peaks[node]] = block.Peaks[best[node]];
        }
    }
}

/// <summary>
/// Divides the search. Parts of the network that no gaining edge connects never share a clique in the optimum, so they
/// are searched apart without loss. A large part is cut into time windows, between cliques, and elsewhere in each round.
/// </summary>
internal sealed class CliquePlan
{
    private const double GoldenShare = 0.6180339887498949;

    private readonly SimilarityNetwork network;
    private readonly double[] rtSeconds;
    private readonly int windowPeaks;
    private readonly int[] partOfPeak;

    public CliquePlan(SimilarityNetwork network, double[] rtSeconds, int windowPeaks)
    {
        this.network = network;
        this.rtSeconds = rtSeconds;
        this.windowPeaks = Math.Min(windowPeaks, CliqueBlock.MaxSize);
        var parts = new DisjointSets(network.PeakCount);
        for (var peak = 0; peak < network.PeakCount; peak++)
        {
            foreach (var link in network[peak])
            {
                if (link.Peak > peak && link.Gain > 0)
                    parts.Join(peak, link.Peak);
            }
        }

        partOfPeak = parts.SetOfEach();
    }

    /// <param name="cliqueOfPeak">Each clique named by a peak of its own. Round 0 takes singletons, and starts afresh.</param>
    public CliqueShard[] Shards(int[] cliqueOfPeak, int round)
    {
        var members = new Buckets(cliqueOfPeak, cliqueOfPeak.Length);
        var seconds = new double[members.Count];
        var part = Arrays.Filled(members.Count, -1);
        for (var peak = 0; peak < cliqueOfPeak.Length; peak++)
            seconds[cliqueOfPeak[peak]] += rtSeconds[peak] / members[cliqueOfPeak[peak]].Length;
        var byTime = Arrays.SortOrder(seconds);
        for (var i = 0; i < byTime.Length; i++)
            part[i] = members[byTime[i]].Length is > 0 and <= CliqueBlock.MaxSize ? partOfPeak[byTime[i]] : -1;

        var cliquesOfPart = new Buckets(part, members.Count);
        var scratch = Arrays.Filled(members.Count, -1);
        var shards = new List<List<CliqueBlock>>();
        var filled = windowPeaks;
        for (var p = 0; p < cliquesOfPart.Count; p++)
        {
            foreach (var (peaks, start) in Windows(byTime.At(cliquesOfPart[p]), members, round))
            {
                if (peaks.Count < 2)
                    continue;
                if ((filled += peaks.Count) > windowPeaks)
                {
                    shards.Add([]);
                    filled = peaks.Count;
                }

                shards[^1].Add(CliqueBlock.Of(network, [.. peaks], round > 0 ? [.. start] : null, scratch));
            }
        }

        return [.. shards.Select(blocks => new CliqueShard([.. blocks]))];
    }

    private IEnumerable<(List<int> Peaks, List<int> Start)> Windows(int[] cliques, Buckets members, int round)
    {
        var total = 0;
        foreach (var clique in cliques)
            total += members[clique].Length;
        var room = total <= windowPeaks ? windowPeaks : (int)(windowPeaks * (1 - (round * GoldenShare % 1)));
        List<int> peaks = [];
        List<int> start = [];
        foreach (var clique in cliques)
        {
            if (peaks.Count + members[clique].Length > room)
            {
                yield return (peaks, start);
                peaks = [];
                start = [];
                room = windowPeaks;
            }

            start.AddRange(Arrays.Filled(members[clique].Length, peaks.Count));
            peaks.AddRange(members[clique]);
        }

        yield return (peaks, start);
    }
}
