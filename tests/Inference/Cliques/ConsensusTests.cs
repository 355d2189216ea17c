using Ionweave.Inference.Cliques.Consensus;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Cliques;

public class ConsensusTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(3)]
    [InlineData(37)]
    public void Support_IsTheCountOfRuns(int runs)
    {
        int[] rows = [.. Enumerable.Range(0, 12)];
        int[][] cliques = [.. Enumerable.Range(0, runs).Select(_ => Array.ConvertAll(rows, _ => random.Next(-1, 4)))];
        var votes = Votes.Of(Array.ConvertAll(cliques, run => (run, rows)));
        var links = (from first in rows from second in rows where first < second select (First: first, Second: second)).ToArray();
        foreach (var (first, second) in links)
        {
            var showing = Array.FindAll(cliques, run => run[first] >= 0 && run[second] >= 0);
            Assert.Equal(new(showing.Length, showing.Count(run => run[first] == run[second])), votes.Between(first, second));
        }

        var byRun = votes.ByRun([rows]);
        Assert.Equal(links.Sum(link => votes.Between(link.First, link.Second).Runs), byRun.Sum(run => run.Links));
        Assert.Equal(links.Sum(link => votes.Between(link.First, link.Second).Together), byRun.Sum(run => run.Supported));
    }

    [Fact]
    public void Consensus_FollowsTheRunsThatShowBothPeaks()
    {
        int[] rows = [0, 1, 2, 3];
        var votes = Votes.Of([([0, 0, 0, -1], rows), ([0, 0, 1, -1], rows), ([0, 1, 2, 2], rows)]);
        Assert.Equal([0, 0, 2, 2], Merge(votes, null));
    }

    [Theory]
    [InlineData(0.6, new[] { 0, 0, 2, 2 })]
    [InlineData(0, new[] { 0, 0, 0, 0 })]
    public void CompoundsThatAlwaysEluteTogether_ArePartedIfTheirAmountsVary(double spread, int[] expected)
    {
        int[] rows = [.. Enumerable.Range(0, 100)];
        RunShapes[] runs = [.. Enumerable.Range(0, 20).Select(_ => new RunShapes(RunOf(Math.Exp(3 * random.NextDouble())), rows))];
        var votes = Votes.Of(Array.ConvertAll(runs, _ => (new int[rows.Length], rows)));
        Assert.Equal(expected, Merge(votes.Select(rows[..4]), Abundances.Of(runs).Select(rows[..4])));

        PackedProfiles RunOf(double loading)
        {
            var amounts = Array.ConvertAll(rows, _ => loading * Math.Exp(spread * 3.5 * random.NextDouble()));
            return PackedProfiles.Of(Array.ConvertAll(rows, row => Peak(10, amounts[row / 2] * (1 + (0.3 * random.NextDouble())))));
        }
    }

    [Fact]
    public void CliquesAcrossACut_StayWhole()
    {
        int[] rows = [.. Enumerable.Range(0, 700)];
        var elutions = Array.ConvertAll(rows, row =>
            (row / 7) + (0.1 * random.NextDouble()) is var at ? new Elution(at, at - 1, at + 1) : default
        );
        var parts = TimeParts.Cut(rows, elutions, usualPeaks: 120, widthSeconds: 1);
        var found = Array.ConvertAll(parts, part => new FoundCliques(
            Array.ConvertAll(part.Rows, row => Array.FindIndex(part.Rows, other => other / 7 == row / 7)),
            true
        ));
        Assert.Equal(6, parts.Length);
        Assert.Equal(rows.Select(row => row - (row % 7)).Append(-1), TimeParts.Join(rows.Length + 1, parts, found));
    }

    [Fact]
    public void PackedSlices_GiveTheCosinesOfTheWholeRuns()
    {
        double[] seconds = [.. Enumerable.Range(0, 2100).Select(_ => 20 + (2000 * random.NextDouble()))];
        var runs = Enumerable
            .Range(0, 2)
            .Select(_ => Array.ConvertAll(seconds, at => random.Next(5) == 0 ? ElutionProfile.Empty : Peak(at, at)))
            .ToArray();
        var whole = new ShapeAverager(seconds, 4);
        Array.ForEach(runs, whole.Add);
        var expected = whole.Finish();
        var packed = Array.ConvertAll(runs, PackedProfiles.Of);
        var sliced = ShapeSlice.Join([.. ShapeSlice.Cut(seconds, 4, packed).Select(slice => slice.Compare(4, default))], packed);
        PayloadCheck.RoundTrips([], (new CompareShapes(4), ShapeSlice.Cut(seconds, 4, packed).Last()));
        Assert.Equal(expected.HasProfile, sliced.HasProfile);
        Assert.Equal(expected.Pairs.Select(pair => (pair.First, pair.Second)), sliced.Pairs.Select(pair => (pair.First, pair.Second)));
        Assert.InRange(expected.Pairs.Zip(sliced.Pairs, (a, b) => Math.Abs(a.Cosine - b.Cosine)).Max(), 0, 0.004);
    }

    [Fact]
    public void Drift_IsFoundDespiteStrongerNeighbours()
    {
        var shift = new RunShift([
            .. Enumerable.Range(0, 1000).Select(at => ((double)at, at + (at % 4 == 0 ? -20 : 5 + (at / 200.0)), random.NextDouble())),
        ]);
        Assert.Equal(6, shift.At(200), 0.3);
        Assert.Equal(9, shift.At(800), 0.3);
    }

    private static int[] Merge(Votes votes, Abundances abundances)
    {
        var part = new VotedPart(votes, abundances, new Elution[votes.PeakCount]);
        return new CliqueRounds(part.ToNetwork(default), new double[votes.PeakCount]).RunAll(1, 2, default).CliqueOfPeak;
    }

    private static ElutionProfile Peak(double apexScan, double height) =>
        new(
            (int)apexScan - 6,
            [.. Enumerable.Range((int)apexScan - 6, 13).Select(scan => height * Math.Exp(-Math.Pow(scan - apexScan, 2) / 8))]
        );
}
