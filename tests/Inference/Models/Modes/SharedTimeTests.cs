using Ionweave.Inference.Models.Modes;

namespace Ionweave.Tests.Inference.Models.Modes;

public sealed class SharedTimeTests
{
    private const double RunSeconds = 900;

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(-40, 0, 0)]
    [InlineData(5, 0.2, 0)]
    [InlineData(5, -0.03, 12)]
    public void Offset_IsFoundAmongIsomers(double shiftSeconds, double slope, double bowSeconds)
    {
        var random = new Random(3);
        var pairs = Pairs(80, random, (formula, seconds) =>
            formula % 4 == 0 ? Anywhere(random) : seconds + Offset(seconds) + (2 * random.NextDouble()) - 1
        );
        var time = SharedTime.Find(pairs, RunSeconds);
        Assert.All((double[])[150, 450, 750], seconds => Assert.Equal(Offset(seconds), time.OffsetSeconds.At(seconds), 1.0));
        Assert.Equal(0.75, time.OnTime, 0.05);

        double Offset(double seconds) => shiftSeconds + (slope * seconds) + (bowSeconds * Math.Sin(Math.PI * seconds / RunSeconds));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(15)]
    [InlineData(60)]
    public void UnrelatedTimes_AreHardlyEverACurve(int formulas)
    {
        var random = new Random(formulas);
        var found = Enumerable
            .Range(0, 40)
            .Count(_ => SharedTime.Find(Pairs(formulas, random, (_, _) => Anywhere(random)), RunSeconds) is not null);
        Assert.InRange(found, 0, 1);
    }

    private static double Anywhere(Random random) => RunSeconds * random.NextDouble();

    private static TimePair[] Pairs(int formulas, Random random, Func<int, double, double> negativeSeconds) =>
        [
            .. from formula in Enumerable.Range(0, formulas)
            let seconds = Anywhere(random)
            select new TimePair(formula, seconds, negativeSeconds(formula, seconds), 1 / RunSeconds),
        ];
}
