using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Numerics;

public class BucketSortTests
{
    private static readonly double[] Awkward =
    [
        0,
        -0.0,
        double.NaN,
        double.Epsilon,
        double.PositiveInfinity,
        double.NegativeInfinity,
        -1e300,
    ];

    [Fact]
    public void Order_IsThatOfAStableSortByComparison()
    {
        var random = new Random(1);
        Func<double>[] laws =
        [
            () => random.NextDouble() - 0.5,
            () => random.Next(5),
            () => Math.Pow(2, random.Next(-1000, 1000)),
            () => 100 + random.Next(30) + (random.NextDouble() * 1e-9),
            () => random.Next(4) == 0 ? Awkward[random.Next(Awkward.Length)] : random.NextDouble(),
        ];
        foreach (var (law, count) in from law in laws from count in (int[])[0, 1, 24, 25, 300, 20_000] select (law, count))
        {
            double[] values = [.. Enumerable.Range(0, count).Select(_ => law())];
            Assert.Equal(Enumerable.Range(0, count).OrderBy(i => values[i]), BucketSort.Order(values));
        }
    }
}
