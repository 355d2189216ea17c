using Ionweave.Chemistry;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Cliques;

public sealed class IonTests
{
    private static readonly IonModel Usual = new(IonModel.DefaultIons(Polarity.Positive), ScoreKind.Full, 10, 1);

    [Theory]
    [InlineData("M 13C 13C2", 1, new double[] { 500, 100, 501.00335, 30, 502.00671, 4.5 })]
    [InlineData("M 13C 13C2", 2, new double[] { 500, 100, 500.50168, 55, 501.00335, 15 })]
    [InlineData("M 13C 13C2", 3, new double[] { 700, 90, 700.33445, 100, 700.66890, 55 })]
    [InlineData("M 13C 34S", 1, new double[] { 150, 100, 151.00335, 5.5, 151.99580, 4.5 })]
    [InlineData("M 41K", 1, new double[] { 219, 100, 220.99812, 7.2 })]
    [InlineData("M 13C 37Cl 13C+37Cl 37Cl2", 1, new double[] { 300, 100, 301.00335, 15, 301.99705, 64, 303.00040, 9.6, 303.99410, 10 })]
    [InlineData("M 81Br 81Br2", 1, new double[] { 300, 51, 301.99795, 100, 303.99590, 49 })]
    [InlineData("M 15N 13C", 1, new double[] { 136, 100, 136.99703, 1.8, 137.00335, 5.4 })]
    [InlineData("M M", 0, new double[] { 150, 100, 151.00335, 60 })]
    [InlineData("M M", 0, new double[] { 800, 100, 801.00335, 0.5 })]
    [InlineData("M M", 0, new double[] { 500, 100, 502.00671, 40 })]
    public void Isotopes_NeedTheirSpacingAndAPlausibleRatio(string labels, int charge, double[] mzAndIntensity)
    {
        var (clique, places) = CliqueOf([.. mzAndIntensity.Chunk(2).Select(pair => (pair[0], pair[1]))]);
        var calls = IsotopeFinder.Find(clique, Usual).At(places);
        Assert.Equal(labels, string.Join(' ', calls.Select(call => call.Label)));
        Assert.All(calls, call => Assert.Equal(charge, call.ChargeCount));
    }

    [Fact]
    public void TwoCompoundsInOneClique_EachGetTheirMass()
    {
        (string Adduct, double Mass, double Intensity)[] ions =
        [
            ("[M+H]+", 180.0634, 100),
            ("[M+Na]+", 180.0634, 40),
            ("[2M+H]+", 180.0634, 5),
            ("[M+H]+", 311.2, 70),
            ("[M+H-H2O]+", 311.2, 20),
        ];
        var (clique, places) = CliqueOf([.. ions.Select(ion => (Adduct.Parse(ion.Adduct).ToMz(ion.Mass), ion.Intensity))]);
        var best = new CliqueAnnotator(Usual).Annotate(clique).Readings.Where(reading => reading.Rank == 1).ToArray().At(places);
        Assert.Equal(
            ions.Select(ion => (ion.Adduct, ion.Mass)),
            best.Select(reading => (Name(reading), Math.Round(reading.NeutralMass, 4)))
        );
    }

    [Theory]
    [InlineData(100, 30, "[M+H]+")]
    [InlineData(30, 100, "[M+H-NH3]+")]
    public void AmmoniaApart_IntensityDecidesBetweenAdductAndLoss(double lighter, double heavier, string lighterIon)
    {
        IonType[] ions = [new(Adduct.Parse("[M+H]+"), 0.9), new(Adduct.Parse("[M+NH4]+"), 0.02), new(Adduct.Parse("[M+H-NH3]+"), 0.08)];
        var (clique, places) = CliqueOf((113.0346, lighter), (130.0611, heavier));
        var best = new CliqueAnnotator(Usual with { Ions = ions }).Annotate(clique).Readings.First(reading => reading.Member == places[0]);
        Assert.Equal(lighterIon, ions[best.Ion].Adduct.Name);
    }

    [Fact]
    public void MassError_LowersTheScore()
    {
        Assert.True(Score(0) > Score(0.001) + 1);
        static double Score(double error) =>
            new CliqueAnnotator(Usual).Annotate(CliqueOf((181.07066, 9), (203.05261 + error, 5)).Clique).Readings[0].Score;
    }

    [Fact]
    public void LoneIon_GetsItsLikelyReadings_OfItsCharge()
    {
        var annotator = new CliqueAnnotator(Usual);
        Assert.Equal(["[M+H]+", "[M+Na]+", "[M+NH4]+"], annotator.Annotate(CliqueOf((300, 9)).Clique).Readings.Take(3).Select(Name));
        Assert.Equal("[M+2H]2+", Name(annotator.Annotate(CliqueOf((300, 9), (300.50168, 3)).Clique).Readings[0]));
        Assert.Equal(
            -1,
            Assert.Single(new CliqueAnnotator(Usual with { Score = ScoreKind.Paper }).Annotate(CliqueOf((300, 9)).Clique).Readings).Ion
        );
    }

    [Fact]
    public void PaperScore_IsTheBestOfAllAssignments()
    {
        string[] names = ["[M+H]+", "[M+Na]+", "[M+H-H2O]+", "[M+H-2H2O]+", "[M+2Na-H]+"];
        var ions = names.Select((name, i) => new IonType(Adduct.Parse(name), 0.5 / Math.Pow(2.3, i))).ToArray();
        var annotator = new CliqueAnnotator(new IonModel(ions, ScoreKind.Paper, 1, 1));
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            // The masses are one water apart, so that their ions can be read in many ways.
            var mz = Enumerable
                .Range(0, 5)
                .Select(_ => ions[random.Next(5)].Adduct.ToMz(300 + (18.010565 * random.Next(2))))
                .DistinctBy(value => Math.Round(value, 3))
                .ToArray();
            var readings = annotator.Annotate(CliqueOf([.. mz.Select(value => (value, 1 + random.NextDouble()))]).Clique).Readings;
            var group = readings
                .Where(reading => reading.Rank == 1)
                .GroupBy(reading => reading.Group)
                .MaxBy(members => members.Count())
                .ToArray();
            if (group.Length == mz.Length)
                Assert.Equal(Assignments(mz.Length).Max(assignment => Score(mz, assignment)), group[0].Score, 1e-9);
            else
                trial--;
        }

        IEnumerable<int[]> Assignments(int count) =>
            count == 0
                ?
                [
                    [],
                ]
                : Assignments(count - 1).SelectMany(start => Enumerable.Range(-1, 6).Select(int[] (ion) => [.. start, ion]));

        double Score(double[] mz, int[] assignment)
        {
            var masses = assignment
                .Index()
                .Where(fit => fit.Item >= 0)
                .GroupBy(fit => Math.Round(ions[fit.Item].Adduct.ToNeutralMass(mz[fit.Index]), 3))
                .ToArray();
            return masses.Length == 0 || masses.Any(mass => mass.Count() < 2)
                ? double.NegativeInfinity
                : assignment.Sum(ion => ion < 0 ? -6 : Math.Log10(ions[ion].Frequency)) - (10 * (masses.Length - 1));
        }
    }

    private static string Name(Reading reading) => Usual.Ions[reading.Ion].Adduct.Name;

    /// <returns>The clique, and the member that each of the peaks became.</returns>
    private static (Clique Clique, int[] Places) CliqueOf(params (double Mz, double Intensity)[] peaks)
    {
        var sorted = peaks.OrderByDescending(peak => peak.Intensity).ToArray();
        var table = new Peaks(
            [.. sorted.Select(peak => peak.Mz)],
            new double[peaks.Length],
            [.. sorted.Select(peak => Math.Log(peak.Intensity))],
            0,
            []
        );
        var network = CliqueSearchTests.Network(CliqueSearchTests.Matrix(peaks.Length, (_, _) => 0.95));
        return (Clique.All(table, network, new int[peaks.Length])[0], [.. peaks.Select(peak => Array.IndexOf(sorted, peak))]);
    }
}
