using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>Rounds of searches over a network's windows, until the likelihood settles. The searches themselves may run anywhere.</summary>
internal sealed class CliqueRounds(SimilarityNetwork network, double[] rtSeconds)
{
    private const int MinRounds = 2;
    private const int MaxRounds = 12;

    // The search ends with a round that raises the log-likelihood by less than this share.
    private const double SettledShare = 1e-4;

    private readonly CliquePlan plan = new(network, rtSeconds, CliqueBlock.MaxSize);

    /// <summary>Each clique is named by its lowest peak.</summary>
    public int[] CliqueOfPeak { get; } = [.. Enumerable.Range(0, network.PeakCount)];

    /// <summary>After each round.</summary>
    public List<double> LogLikelihoods { get; } = [];

    public int Round => LogLikelihoods.Count;

    public bool IsSettled => Round >= MinRounds && LogLikelihoods[^1] - LogLikelihoods[^2] <= SettledShare * Math.Abs(LogLikelihoods[^1]);

    public bool IsOver => IsSettled || Round == MaxRounds;

    /// <returns>For each block and node, its clique.</returns>
    public static int[][] Search(CliqueShard shard, long seed, int round, int search, CancellationToken cancellation) =>
        Array.ConvertAll(shard.Blocks, block =>
            CliqueSearch.Run(block, new RandomStream(seed, round, search, block.Peaks[0]), cancellation)
        );

    public CliqueShard[] Shards() => plan.Shards(CliqueOfPeak, Round);

    /// <summary>Call once each shard has adopted its searches into <see cref="CliqueOfPeak"/>.</summary>
    public void EndRound()
    {
        Seams.Mend(network, CliqueOfPeak);
        LogLikelihoods.Add(network.LogLikelihood(CliqueOfPeak));
    }

    /// <summary>Runs every round on this thread.</summary>
    public FoundCliques RunAll(long seed, int searches, CancellationToken cancellation)
    {
        while (!IsOver)
        {
            foreach (var shard in Shards())
            {
                int[][][] found = [.. Enumerable.Range(0, searches).Select(search => Search(shard, seed, Round, search, cancellation))];
                shard.Adopt(found, CliqueOfPeak);
            }

            EndRound();
        }

        return new FoundCliques(CliqueOfPeak, IsSettled);
    }
}

/// <param name="CliqueOfPeak">Each clique is named by its lowest peak.</param>
internal sealed record FoundCliques(int[] CliqueOfPeak, bool IsSettled);
