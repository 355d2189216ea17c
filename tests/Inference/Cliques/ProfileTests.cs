using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Tests.Inference.Cliques;

public sealed class ProfileTests
{
    [Fact]
    public void Sweep_FindsTheCosinesOfAllPairs()
    {
        var random = new Random(1);
        var dense = new double[60][];
        for (var i = 0; i < dense.Length; i++)
        {
            var first = random.Next(80);
            var length = random.Next(25);
            dense[i] =
            [
                .. Enumerable
                    .Range(0, 100)
                    .Select(scan => scan >= first && scan < first + length && random.Next(4) > 0 ? random.NextDouble() : 0),
            ];
        }

        var found = new Dictionary<(int, int), double>();
        new CosineSweep([.. dense.Select(values => new ElutionProfile(0, values))]).ForEach(
            (i, j, cosine) => found.Add((Math.Max(i, j), Math.Min(i, j)), cosine)
        );
        for (var i = 0; i < dense.Length; i++)
        {
            for (var j = 0; j < i; j++)
                Assert.Equal(Dot(i, j) > 0 ? Dot(i, j) / Math.Sqrt(Dot(i, i) * Dot(j, j)) : 0, found.GetValueOrDefault((i, j)), 1e-10);
        }

        double Dot(int i, int j) => dense[i].Zip(dense[j], (a, b) => a * b).Sum();
    }

    [Fact]
    public void Box_TakesTheMeanOfItsPoints_WhateverTheOrderOfPointsAndScans()
    {
        var collector = new ProfileCollector([new PeakBox(100, 100.5, 1, 3)]);
        collector.Add(3, [100.6, 100.5, 99.9, 100], [50, 2, 50, 4], isProfile: false);
        collector.Add(4, [100.2], [9], isProfile: false);
        collector.Add(1, [100.2], [7], isProfile: false);
        collector.Add(2, [], [], isProfile: false);
        Assert.Equal([7, 0, 3], collector.Finish().Profiles[0].Intensities);
    }

    [Fact]
    public void ProfileSpectra_AreCentroidedIntoANarrowBox()
    {
        var collector = new ProfileCollector([new PeakBox(499.9999, 500.0001, 0, 9), new PeakBox(500.0599, 500.0601, 0, 9)]);
        double[] mz = [.. Enumerable.Range(-20, 50).Select(step => 500.0025 + (step * 0.005))];
        collector.Add(1, mz, [.. mz.Select(at => (100 * Bell(at - 500, 0.01)) + (30 * Bell(at - 500.06, 0.01)))], isProfile: true);
        var profiles = collector.Finish().Profiles;
        Assert.Equal(100, profiles[0].Height, 4.0);
        Assert.Equal(30, profiles[1].Height, 2.0);
    }

    [Theory]
    [InlineData(50, 50)]
    [InlineData(47, 50)]
    [InlineData(61, 60)]
    [InlineData(72, 60)]
    public void AroundAnApex_OnlyTheNearerOfTwoIsomersIsTaken(double tableSeconds, double trueSeconds)
    {
        var collector = new ProfileCollector([PeakBox.Around(200, tableSeconds, 10)]);
        var random = new Random(1);
        for (var seconds = 0.0; seconds < 120; seconds += 0.25)
        {
            var intensity = ((1000 * Bell(seconds - 50, 2)) + (300 * Bell(seconds - 60, 2))) * (0.9 + (0.2 * random.NextDouble()));
            collector.Add(seconds, [200.001], [intensity < 5 || seconds == 51 ? 0 : intensity], isProfile: false);
        }

        var (times, profiles) = collector.Finish();
        Assert.InRange(times[profiles[0].FirstScan], trueSeconds - 7, trueSeconds - 3);
        Assert.InRange(times[profiles[0].EndScan - 1], trueSeconds + 3, trueSeconds + 7);
    }

    [Fact]
    public void OverSeveralRuns_TheStrongerCountsMore_AndOneWithoutThePeakNotAtAll()
    {
        var averager = new ShapeAverager([10, 10, 99, 10], reachSeconds: 5);
        ElutionProfile early = new(0, [9, 9, 9]);
        ElutionProfile none = ElutionProfile.Empty;
        averager.Add([early, early, early, none]);
        averager.Add([early, new ElutionProfile(5, [1, 1, 1]), none, none]);
        averager.Add([early, none, none, none]);
        var shapes = averager.Finish();
        Assert.Equal([true, true, true, false], shapes.HasProfile);
        Assert.Equal(new(0, 1, 0.75f), Assert.Single(shapes.Pairs));
    }

    private static double Bell(double offset, double width) => Math.Exp(-0.5 * offset * offset / (width * width));
}
