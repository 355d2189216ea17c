using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace Ionweave.Tests.Inference.Models.Network;

public class GroupComparisonTests(ITestOutputHelper output)
{
    private readonly Random random = new(1);

    [Fact]
    public void AmongManySamples_TheTestIsFishers()
    {
        var (x, y) = Pair(1000, 0.5);
        var groups = Members([400, 600]);
        var z = Array.ConvertAll(groups, group => Math.Atanh(Correlation.Pearson(group.Select(s => x[s]), group.Select(s => y[s]))));
        var fisher = SpecialFunctions.Erfc(Math.Abs(z[0] - z[1]) / Math.Sqrt(2 * ((1 / 397.0) + (1 / 597.0))));
        Assert.Equal(fisher, CorrelationTest.PValue(groups, x, y), 0.002);
    }

    [Theory]
    [InlineData(0, new[] { 6, 6 })]
    [InlineData(0.9, new[] { 6, 20 })]
    [InlineData(0.5, new[] { 6, 8, 10 })]
    public void AmongFewSamples_PValuesHoldFarIntoTheTail(double correlation, int[] sizes)
    {
        const int Pairs = 100_000;
        var groups = Members(sizes);
        var p = Enumerable
            .Range(0, Pairs)
            .Select(_ => Pair(sizes.Sum(), correlation))
            .Select(pair => CorrelationTest.PValue(groups, pair.X, pair.Y))
            .ToArray();
        output.WriteLine($"below 0.05: {p.Count(value => value < 0.05)}; below 0.001: {p.Count(value => value < 0.001)}");
        Assert.InRange(p.Count(value => value < 0.05), 0.04 * Pairs, 0.06 * Pairs);
        Assert.InRange(p.Count(value => value < 0.001), 0.0005 * Pairs, 0.0013 * Pairs);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("failed injection")]
    [InlineData("missing values")]
    [InlineData("shifted group")]
    public void GroupsThatCorrelateAlike_RarelyGiveADiscovery(string trouble)
    {
        const int Studies = 20;
        var erring = Enumerable.Range(0, Studies).Count(_ => Compare(8, 12, Log).DifferingPairs > 0);
        output.WriteLine($"{erring} of {Studies} studies have a discovery");
        Assert.InRange(erring, 0, 3);

        double Log(int node, int sample) =>
            Normal.Sample(random, 0, 1)
            + trouble switch
            {
                "failed injection" when sample == 0 => -8,
                "missing values" when sample == 0 || random.Next(10) == 0 => double.NegativeInfinity,
                "shifted group" when sample < 8 => 5,
                _ => 0,
            };
    }

    [Fact]
    public void ModuleOfOneGroup_IsFound_AtTheClaimedFalseDiscoveryRate()
    {
        const int Studies = 10;
        const int Module = 6;
        double falseShare = 0;
        double power = 0;
        for (var study = 0; study < Studies; study++)
        {
            var shared = Pair(20, 0).X;
            var comparison = Compare(20, 30, (node, sample) =>
                Normal.Sample(random, 0, 1) + (node < Module && sample < 20 ? 3 * shared[sample] : 0)
            );
            var found = comparison.Discoveries().ToArray();
            Assert.Equal(comparison.DifferingPairs, found.Count(pair => comparison.Between(pair.First, pair.Second).Differs));
            falseShare += found.Count(pair => pair.Second >= Module) / (double)Math.Max(1, found.Length) / Studies;
            power += found.Count(pair => pair.Second < Module) / (Module * (Module - 1) / 2.0) / Studies;
        }

        output.WriteLine($"false share {falseShare:0.000}, power {power:0.00}");
        Assert.True(falseShare < 0.09 && power > 0.6);
    }

    private static int[][] Members(int[] sizes) => [.. sizes.Select((size, g) => Enumerable.Range(sizes[..g].Sum(), size).ToArray())];

    private static GroupComparison Compare(int groupSize, int nodes, Func<int, int, double> log)
    {
        var samples = 2 * groupSize;
        float[] intensities = [.. Enumerable.Range(0, nodes * samples).Select(i => (float)Math.Exp(10 + log(i / samples, i % samples)))];
        return GroupComparison.Of(
            new Peaks(new double[nodes], new double[nodes], new double[nodes], samples, intensities),
            [.. Enumerable.Range(0, nodes)],
            [.. Members([groupSize, groupSize]).Select(members => new SampleGroup("", members))]
        );
    }

    private (double[] X, double[] Y) Pair(int samples, double correlation)
    {
        var x = Normal.Samples(random, 0, 1).Take(samples).ToArray();
        return (x, Array.ConvertAll(x, value => Normal.Sample(random, correlation * value, Math.Sqrt(1 - (correlation * correlation)))));
    }
}
