using Ionweave.Chemistry;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Cliques;

public sealed class CliqueSearchTests
{
    [Fact]
    public void OnSmallGraphs_TheSearchEqualsBruteForce()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var cosines = RandomCosines(random, random.Next(2, 9));
            var found = Search(cosines, windowPeaks: 100, rounds: 1);
            var best = Partitions(cosines.Length).Max(cliques => LogLikelihood(cosines, cliques));
            Assert.Equal(best, LogLikelihood(cosines, found), 1e-3);
            Assert.Equal(LogLikelihood(cosines, found), Network(cosines).LogLikelihood(found), 1e-4);
        }
    }

    [Fact]
    public void PairWithCosineZero_StaysApart_HoweverAlikeTheRest()
    {
        var cosines = Matrix(900, (i, j) => i + j == 1 ? 0 : 1);
        var found = Search(cosines, windowPeaks: 1000, rounds: 1);
        Assert.NotEqual(found[0], found[1]);
        Assert.Equal(2, found.Distinct().Count());
    }

    [Fact]
    public void CliqueLargerThanAWindow_IsFoundWhole() =>
        Assert.Single(Search(Matrix(100, (_, _) => 0.9), windowPeaks: 16, rounds: 2).Distinct());

    [Fact]
    public void TimeWindows_LoseLittleAgainstOneBlock()
    {
        var random = new Random(2);
        var times = Enumerable.Range(0, 300).Select(_ => random.NextDouble() * 30).Order().ToArray();
        var cosines = Matrix(times.Length, (i, j) =>
            Math.Abs(times[i] - times[j]) > 3 ? 0 : Math.Exp(-Math.Pow(times[i] - times[j], 2) / 2) * (1 - (0.1 * random.NextDouble()))
        );
        var whole = LogLikelihood(cosines, Search(cosines, windowPeaks: 1000, rounds: 3));
        Assert.InRange(LogLikelihood(cosines, Search(cosines, windowPeaks: 80, rounds: 4)), whole * 1.01, 0);
    }

    [Fact]
    public void CliqueThatNoSingleMoveCanSplit_IsSplit()
    {
        // Each node gains 3 x 1.7 with its own half and loses 4 x 0.25 with the other, so none leaves alone.
        var network = Network(Matrix(8, (i, j) => i / 4 == j / 4 ? 0.99 : 0.6));
        var block = CliqueBlock.Of(network, [.. Enumerable.Range(0, 8)], new int[8], Arrays.Filled(8, -1));
        Assert.Equal([0, 0, 0, 0, 4, 4, 4, 4], new SearchCliques(1, 0, 0).Run(new CliqueShard([block]), default).Cliques[0]);
    }

    [Fact]
    public void KeepBest_TakesTheBetterPartOfEachPartition()
    {
        var block = CliqueBlock.Of(Network(Matrix(4, (i, j) => i / 2 == j / 2 ? 0.9 : 0)), [0, 1, 2, 3], null, Arrays.Filled(4, -1));
        Assert.Equal([0, 0, 2, 2], block.KeepBest([1, 1, 2, 3], [0, 1, 3, 3]));
    }

    [Fact]
    public void Tasks_SurviveTheWire()
    {
        var network = Network(Matrix(3, (_, _) => 0.9));
        var peaks = new Peaks([181.0707, 203.0526, 182.0740], [1, 1, 1], [9, 8, 6.3], 0, []);
        PayloadCheck.RoundTrips(
            CliqueTasks.Types.Except(RawRunTasks.Types).ToDictionary(),
            (new SearchCliques(1, 0, 0), new CliquePlan(network, peaks.RtSeconds, 10).Shards([0, 1, 2], 1)[0]),
            (
                new AnnotateCliques(new IonModel(IonModel.DefaultIons(Polarity.Positive), ScoreKind.Full, 10, 2)),
                Clique.All(peaks, network, [0, 0, 0])
            )
        );
    }

    internal static SimilarityNetwork Network(double[][] cosines)
    {
        var network = new SimilarityNetwork(Arrays.Filled(cosines.Length, cosines.Length));
        foreach (var (i, j) in Pairs(cosines.Length).Where(pair => cosines[pair.I][pair.J] > 0))
            network.Add(i, j, cosines[i][j]);
        return network;
    }

    /// <summary>The lower triangle.</summary>
    internal static double[][] Matrix(int size, Func<int, int, double> cosine) =>
        [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, i).Select(j => cosine(i, j)).ToArray())];

    private static double[][] RandomCosines(Random random, int size) =>
        Matrix(size, (_, _) => random.Next(6) == 0 ? 0 : Math.Sqrt(random.NextDouble()));

    private static IEnumerable<(int I, int J)> Pairs(int size) =>
        Enumerable.Range(0, size).SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)));

    private static int[] Search(double[][] cosines, int windowPeaks, int rounds)
    {
        var network = Network(cosines);
        var cliques = Enumerable.Range(0, cosines.Length).ToArray();
        var plan = new CliquePlan(network, [.. cliques.Select(peak => (double)peak)], windowPeaks);
        for (var round = 0; round < rounds; round++)
        {
            foreach (var shard in plan.Shards(cliques, round))
                shard.Adopt([new SearchCliques(1, round, 0).Run(shard, default).Cliques], cliques);
            Seams.Mend(network, cliques);
        }

        return cliques;
    }

    /// <summary>The paper's formula. A pair with cosine 0 in one clique makes it minus infinity.</summary>
    private static double LogLikelihood(double[][] cosines, int[] cliques) =>
        Pairs(cosines.Length)
            .Sum(pair =>
                Math.Log10(
                    cliques[pair.I] == cliques[pair.J] ? Math.Pow(cosines[pair.I][pair.J], 2) : 1 - Math.Pow(cosines[pair.I][pair.J], 2)
                )
            );

    private static IEnumerable<int[]> Partitions(int size) =>
        size == 1
            ?
            [
                [0],
            ]
            : Partitions(size - 1).SelectMany(start => Enumerable.Range(0, start.Max() + 2).Select(int[] (next) => [.. start, next]));
}
