using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Simulation;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Cohorts;

public sealed class AlignmentTests
{
    private static readonly FeatureTable Table = Simulator.Run(800, 6, Polarity.Positive, 3, []).WithoutDuplicates();

    private static readonly Tolerances Usual = Tolerances.Of(new Scatter(0.5, 1), 10, 1200);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void DriftingRuns_AreGroupedByIon(double drift)
    {
        var alignment = Align(Runs(drift));

        var sightings = alignment.Runs.SelectMany((run, r) => run.IdText().Split(Run.IdSeparator).Zip(alignment.FeatureOf[r])).ToArray();
        var right = Pairs(sightings.CountBy(sighting => sighting));
        Assert.True(right > 0.99 * Pairs(sightings.CountBy(sighting => sighting.First)), "Ions were split.");
        Assert.True(right > 0.99 * Pairs(sightings.CountBy(sighting => sighting.Second)), "Ions were merged.");

        static double Pairs<T>(IEnumerable<KeyValuePair<T, int>> counts) => counts.Sum(count => count.Value * (count.Value - 1));
    }

    [Fact]
    public void CurvedDrift_IsRecovered()
    {
        var reference = Landmarks.Of(Run.Of(Table));
        var run = reference with
        {
            Mz =
            [
                .. reference.Mz.Zip(reference.RtSeconds, (mz, seconds) => mz * (1 + ((12 + Math.Log(mz / 300) + (seconds / 600)) * 1e-6))),
            ],
            RtSeconds = [.. reference.RtSeconds.Select(seconds => seconds + 60 + (30 * Math.Sin(seconds / 200)))],
        };

        var drift = DriftFit.Fit(run, reference, 10);

        Assert.All(Enumerable.Range(0, run.Count), i =>
        {
            Assert.Equal(reference.RtSeconds[i], drift.CorrectSeconds(run.RtSeconds[i]), 0.5);
            Assert.Equal(0, MzIndex.ErrorPpm(drift.CorrectMz(run.Mz[i], run.RtSeconds[i]), reference.Mz[i]), 0.2);
        });
    }

    [Fact]
    public void UnrelatedRun_IsLeftAsItIs()
    {
        var other = Landmarks.Of(Run.Of(Simulator.Run(800, 1, Polarity.Negative, 4, []).Table));

        var drift = DriftFit.Fit(other, Landmarks.Of(Run.Of(Table)), 10);

        Assert.Equal((0, 300.0, 200.0), (drift.Matched, drift.CorrectSeconds(300), drift.CorrectMz(200, 300)));
    }

    [DataTheory]
    [InlineData("std1/positive/Std1.csv", "positive")]
    [InlineData("std3/negative/Std3_1in1000.csv", "negative")]
    public void RealRuns_AlignWithinTheirPolarity_AndNeverAcross(string reference, string polarity)
    {
        var landmarks = Read(SharedData.At($"standards/{reference}"));
        var paths = Directory.GetFiles(SharedData.At("standards"), "Std*.csv", SearchOption.AllDirectories);

        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
            Assert.Equal(Directory.GetParent(path).Name == polarity, DriftFit.Fit(Read(path), landmarks, 10).Matched > 0)
        );

        static Landmarks Read(string path) => Landmarks.Of(Run.Of(FeatureReader.Read(InputFile.Open(path), new FeatureSettings()).Table));
    }

    [Fact]
    public void CohortAxes_AreThoseOfTheMedianRun()
    {
        var alignment = Align([
            .. new[] { -9.0, 0, 40 }.Select(shift =>
                Run.Of(Table with { RtSeconds = [.. Table.RtSeconds.Select(seconds => seconds + shift)] })
            ),
        ]);

        Assert.All(Enumerable.Range(0, Table.Count), row =>
            Assert.Equal(Table.RtSeconds[row], alignment.Features[alignment.FeatureOf[2][row]].RtSeconds, 0.3)
        );
    }

    [Fact]
    public void Slicing_ChangesNothing()
    {
        var whole = Align(Runs(1));
        var sliced = Align(Runs(1), sliceSize: 200);

        Assert.Equal(whole.Features, sliced.Features);
        Assert.Equal(whole.FeatureOf, sliced.FeatureOf);
    }

    [Fact]
    public void RareFeatures_AreLeftOutAndCounted()
    {
        var alignment = Align(Runs(1), minRuns: 2);

        var strays = alignment
            .Runs.SelectMany((run, r) => run.IdText().Split(Run.IdSeparator).Zip(alignment.FeatureOf[r]))
            .Where(row => row.First[0] == 'S')
            .ToArray();
        Assert.All(alignment.Features, feature => Assert.True(feature.Runs >= 2));
        Assert.InRange(strays.Count(row => row.Second < 0), 0.95 * strays.Length, alignment.LeftOut);
    }

    [Fact]
    public void IsomersInDifferentSamples_StayApart()
    {
        var groups = Group([.. Enumerable.Range(0, 12).Select(run => (run, (run < 6 ? 100 : 109) + (0.2 * (run % 3))))]).Groups;

        Assert.Equal([6, 6], groups.Select(group => group.Runs));
    }

    [Fact]
    public void StrayApex_JoinsItsPeak_UnlessItsRunHasBoth()
    {
        (int, double)[] peak = [(0, 100), (1, 100.5), (2, 99.5), (3, 100)];

        Assert.Single(Group([.. peak, (4, 109)]).Groups);
        Assert.Equal(2, Group([.. peak, (3, 109)]).Groups.Length);
    }

    [Fact]
    public void BlankRatio_IsThatOfTheStrongestGroup()
    {
        SampleRole[] roles =
        [
            new(SampleKind.Blank, ""),
            new(SampleKind.Sample, "a"),
            new(SampleKind.Sample, "b"),
            new(SampleKind.Qc, ""),
            new(SampleKind.Qc, ""),
        ];
        var table = new FeatureTable(
            ["1", "2", "3"],
            [1, 2, 3],
            [1, 2, 3],
            ["", "", "", "", ""],
            [10, 50, 0, 90, 110, 10, 20, 20, 99, 0, 0, 5, 5, 5, 5]
        );

        var quality = FeatureQuality.Of(table, roles, 3);

        Assert.Equal(
            [(4, 5, false), (4, 2, true), (4, double.PositiveInfinity, false)],
            quality.Select(row => (row.Detected, row.BlankRatio, row.IsBlank))
        );
        Assert.Equal([14.14, double.NaN, 0], quality.Select(row => Math.Round(row.QcRsdPercent, 2)));
    }

    [Fact]
    public void Slices_HoldEveryFeatureOnce_HoweverFarTheCorrectionMovesIt()
    {
        var runs = Runs(1);
        var fitted = DriftFit.Fit(Landmarks.Of(runs[0]), Landmarks.Of(runs[1]), 10);
        Drift[] drifts =
        [
            .. runs.Select(
                (_, r) =>
                    fitted with
                    {
                        PpmByTime = fitted.PpmByTime with { Values = fitted.PpmByTime.Knots.Tabulate(seconds => (r - 2.5) * seconds) },
                    }
            ),
        ];
        var slices = new MzSlices(runs, drifts, 50);

        Grouping[] groupings = [.. Enumerable.Range(0, slices.Count).Select(slice => slices[slice].Group(drifts, Usual, 1))];

        var features = runs.Sum(run => run.Count);
        Assert.True(groupings.Sum(grouping => grouping.GroupOf.Length) > features);
        Assert.Equal(features, groupings.Sum(grouping => grouping.Groups.Sum(group => group.Runs)));
        Assert.Equal(0, Alignment.Of(runs, drifts, Usual, slices, groupings).LeftOut);
    }

    [Fact]
    public void Tasks_CrossTheWire()
    {
        var runs = Runs(1)[..2];
        var landmarks = Array.ConvertAll(runs, Landmarks.Of);
        var drifts = Array.ConvertAll(landmarks, run => DriftFit.Fit(run, landmarks[0], 10));

        PayloadCheck.RoundTrips(
            StudyTasks
                .Types.Where(entry =>
                    entry.Key.StartsWith("cohort-", StringComparison.Ordinal) && entry.Key is not ("cohort-read" or "cohort-runs")
                )
                .ToDictionary(),
            (new FindReference(10), landmarks),
            (new FitDrift(landmarks[0], 10), landmarks),
            (new GroupFeatures(new MzSlices(runs, drifts, 300)[1], Usual, 1), drifts)
        );
    }

    private static Run[] Runs(double drift) =>
        [.. Enumerable.Range(0, 6).Select(sample => Run.Of(RunSimulator.Cut(Table, sample, 1, drift)))];

    private static Grouping Group((int Run, double Seconds)[] peaks) =>
        FeatureGrouper.Group([.. peaks.Select(peak => new Sighting(200, (float)peak.Seconds, 10, 0, peak.Run))], Usual);

    private static Alignment Align(Run[] runs, int sliceSize = MzSlices.UsualSize, int minRuns = 1)
    {
        var landmarks = Array.ConvertAll(runs, Landmarks.Of);
        var reference = Reference.Of(landmarks, 10);
        var drifts = Array.ConvertAll(landmarks, run => DriftFit.Fit(run, reference.Landmarks, 10));
        var slices = new MzSlices(runs, drifts, sliceSize);
        Grouping[] groupings =
        [
            .. Enumerable.Range(0, slices.Count).Select(slice => slices[slice].Group(drifts, reference.Tolerances, minRuns)),
        ];
        return Alignment.Of(runs, drifts, reference.Tolerances, slices, groupings);
    }
}
