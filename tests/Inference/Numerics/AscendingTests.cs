using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Numerics;

public sealed class AscendingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(500)]
    public void FirstFrom_CountsTheValuesBelow(int count)
    {
        var random = new Random(count);
        var values = Enumerable.Range(0, count).Select(_ => Math.Round(Math.Exp(5 * random.NextDouble()), 1)).Sorted();
        var index = new Ascending(values);
        foreach (var value in values.Concat(values.Select(known => known + 0.05)).Concat([-1e9, 0, 1e12]))
            Assert.Equal(values.Count(known => known < value), index.FirstFrom(value));
    }
}
