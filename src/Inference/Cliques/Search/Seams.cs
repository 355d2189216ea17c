using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>Mends what time windows cut apart: over the whole network, merges cliques and moves peaks while either gains.</summary>
internal sealed class Seams
{
    private const double LeastGain = 1e-6;

    private readonly SimilarityNetwork network;
    private readonly int[] cliqueOf,
        sizes,
        edges;
    private readonly double[] gains;
    private readonly List<int> reached = [];

    private Seams(SimilarityNetwork network, int[] cliqueOfPeak)
    {
        this.network = network;
        cliqueOf = cliqueOfPeak;
        sizes = new int[cliqueOf.Length];
        edges = new int[cliqueOf.Length];
        gains = new double[cliqueOf.Length];
        foreach (var clique in cliqueOf)
            sizes[clique]++;
    }

    /// <summary>Afterwards each clique is named by its lowest peak.</summary>
    public static void Mend(SimilarityNetwork network, int[] cliqueOfPeak)
    {
        var seams = new Seams(network, cliqueOfPeak);
        var hasMoved = true;
        while (hasMoved)
        {
            hasMoved = false;
            var members = new Buckets(cliqueOfPeak, cliqueOfPeak.Length);
            for (var clique = 0; clique < members.Count; clique++)
            {
                // One that has just taken in another waits for the next pass.
                if (members[clique].Length > 1 && members[clique].Length == seams.sizes[clique])
                    hasMoved |= seams.TryMove(members[clique]);
            }

            for (var peak = 0; peak < cliqueOfPeak.Length; peak++)
                hasMoved |= seams.TryMove([peak]);
        }

        var lowest = Arrays.Filled(cliqueOfPeak.Length, int.MaxValue);
        for (var peak = 0; peak < cliqueOfPeak.Length; peak++)
        {
            var clique = cliqueOfPeak[peak];
            lowest[clique] = Math.Min(peak, lowest[clique]);
            cliqueOfPeak[peak] = lowest[clique];
        }
    }

    /// <param name="peaks">One peak, or a whole clique.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMove(ReadOnlySpan<int> peaks)
    {
        foreach (var peak in peaks)
        {
            foreach (var link in network[peak])
            {
                var clique = cliqueOf[link.Peak];
                if (edges[clique]++ == 0)
                    reached.Add(clique);
                gains[clique] += link.Gain;
            }
        }

        var own = cliqueOf[peaks[0]];
        var staying = peaks.Length == 1 ? gains[own] : 0;
        var best = staying < -LeastGain ? Array.IndexOf(sizes, 0) : own;
        var bestGain = Math.Max(0, staying) + LeastGain;
        foreach (var clique in reached)
        {
            if (clique != own && edges[clique] == (long)sizes[clique] * peaks.Length && gains[clique] > bestGain)
            {
                best = clique;
                bestGain = gains[clique];
            }
            edges[clique] = 0;
            gains[clique] = 0;
        }

        reached.Clear();
        foreach (var peak in peaks)
            cliqueOf[peak] = best;
        sizes[own] -= peaks.Length;
        sizes[best] += peaks.Length;
        return best != own;
    }
}
