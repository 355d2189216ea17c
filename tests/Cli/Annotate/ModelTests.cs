using System.Globalization;
using Ionweave.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Ionweave.Tests.Cli.Annotate;

/// <summary>What the model concludes, end to end, where the answer is known.</summary>
public sealed class ModelTests : IDisposable
{
    // The example of Daly et al. 2014: the first peak lies nearer the [M-H]- of chlorohydroxybenzotriazole than of cysteate.
    private const string Cysteate = "C3H7NO5S";
    private const string Decoy = "C6H4ClN3O";
    private const string MainPeak = "mz,rt,intensity\n167.99700,600,10000000\n168.99990,90,20000\n";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task SulfurPeak_OverturnsTheNearerMass()
    {
        var call = (await AnnotateCysteateAsync(MainPeak + "169.99280,600.3,440000\n169.00036,599.8,330000\n")).Rows("annotations.tsv")[0];
        Assert.Equal(Cysteate, call["formula"]);
        Assert.True(call.Number("probability") > 0.9 && call.Number("mass_only_probability") < 0.5);
    }

    [Fact]
    public async Task MissingChlorinePeak_CountsAgainstItsFormulaButDoesNotRuleItOut()
    {
        var calls = (await AnnotateCysteateAsync(MainPeak)).Rows("annotations.tsv").ToDictionary(row => row["formula"]);
        Assert.True(calls[Decoy].Number("mass_only_probability") > calls[Cysteate].Number("mass_only_probability"));
        Assert.InRange(calls[Decoy].Number("probability"), 0.01, calls[Cysteate].Number("probability"));
    }

    [Fact]
    public async Task TwoPeaksForOneSlot_CannotBothFillIt()
    {
        var result = await AnnotateCysteateAsync(
            MainPeak + "169.99280,600.3,440000\n169.99280,599.7,440000\n169.00036,599.8,330000\n",
            "--without",
            "duplicates"
        );
        var shares = result
            .Rows("annotations.tsv")
            .Where(row => row["isotopologue"] == "34S")
            .Select(row => row.Number("probability"))
            .ToList();
        Assert.Equal(2, shares.Count);
        Assert.InRange(shares.Sum(), 0.95, 1.0001);
    }

    [Fact]
    public async Task WouldBeAdduct_IsLessLikelyIfItDoesNotCorrelateAcrossSamples()
    {
        double[] profile = [1, 5, 2, 9, 3, 7];
        var along = await SodiumAsync(profile);
        var against = await SodiumAsync([9, 2, 7, 1, 5, 3]);
        Assert.True(along > 0.8 && against < along - 0.2, $"{along} and {against}");

        async Task<double> SodiumAsync(double[] adduct)
        {
            var table =
                File.ReadAllText(Workspace.Example)
                + Row("main", 400.1, 1e6, profile)
                + Row("heavy", 401.10335, 1.8e5, profile)
                + Row("sodium", 422.08194, 1.5e4, adduct);
            var row = (await space.RunAsync("annotate", space.Write("t.csv", table), "--polarity", "positive")).Rows("features.tsv")[^1];
            return row["adduct"] == "[M+Na]+" ? row.Number("probability") : 0;
        }

        static string Row(string id, double mz, double level, double[] profile) =>
            $"{id},{mz},1100,{string.Join(',', profile.Select(value => value * level))}\n";
    }

    [Theory]
    [InlineData("negative", "1")]
    [InlineData("positive", "6")]
    public async Task OnSimulatedData_ProbabilitiesAreCalibrated_AndTheBiasIsLearned(string polarity, string samples)
    {
        var study = await space.RunAsync("simulate", "--features", "6000", "--samples", samples, "--polarity", polarity, "--seed", "11");
        var result = await space.RunAsync(
            "annotate",
            Path.Combine(study.Folder, "features.csv"),
            "--db",
            Path.Combine(study.Folder, "db.tsv"),
            "--polarity",
            polarity
        );
        var truth = study.Rows("truth.tsv").Select(Key).ToHashSet();
        var present = study.Rows("present.tsv").Select(row => row["formula"]).ToHashSet();
        Assert.InRange(
            CalibrationError(result.Rows("annotations.tsv").Select(row => (row.Number("probability"), truth.Contains(Key(row))))),
            0,
            0.05
        );

        // Some 400 compounds give 0.03 by chance alone, and fragments that are listed formulas are called too often.
        Assert.InRange(CalibrationError(result.Beliefs.Select(belief => (belief.Value, present.Contains(belief.Key)))), 0, 0.065);
        Assert.True(result.Beliefs.Count(belief => belief.Value > 0.5 && present.Contains(belief.Key)) > 0.8 * present.Count);
        Assert.All(result.Run["learned"]["by_mz"].AsArray().Where(knot => (double)knot["mz"] is > 110 and < 600), knot =>
            Assert.Equal(
                0.8 - (1.5 * Math.Pow(100 / (double)knot["mz"], 1.5)),
                (double)knot["bias_ppm"],
                0.35 + (double)knot["bias_sd_ppm"]
            )
        );

        static string Key(Dictionary<string, string> row) => $"{row["feature_id"]} {row["formula"]} {row["adduct"]} {row["isotopologue"]}";
    }

    [Fact]
    public async Task LessExactInstrument_IsLearnedToo()
    {
        var random = new Random(5);
        var lines = File.ReadAllLines(Workspace.Example);
        var blurred = lines
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells =>
                string.Join(
                    ',',
                    [
                        cells[0],
                        $"{double.Parse(cells[1], CultureInfo.InvariantCulture) * (1 + (Normal.Sample(random, 6, 2) * 1e-6))}",
                        .. cells[2..],
                    ]
                )
            );
        var result = (
            await space.RunAsync(
                "annotate",
                space.Write("t.csv", string.Join('\n', [lines[0], .. blurred])),
                "--polarity",
                "positive",
                "--ppm",
                "20"
            )
        ).Beliefs;
        var sure = (await space.AnnotateExampleAsync()).Beliefs.Where(belief => belief.Value > 0.9).ToList();
        Assert.True(sure.Count(belief => result.GetValueOrDefault(belief.Key) > 0.5) > 0.8 * sure.Count);
    }

    [DataTheory]
    [InlineData("negative", 60)]
    [InlineData("positive", 45)]
    public async Task RealMixture_IsFoundAmongItsDecoys(string polarity, int atLeast)
    {
        var result = await space.RunAsync(
            "annotate",
            SharedData.At($"standards/std1/{polarity}/Std1.csv"),
            "--polarity",
            polarity,
            "--flat-prior",
            "--db",
            SharedData.At("standards/std1/db-1000.tsv"),
            "--adducts",
            SharedData.At($"standards/adducts-{polarity}.txt")
        );
        var present = SharedData.Rows(SharedData.At("standards/std1/present.tsv")).Select(row => row["formula"]).ToHashSet();
        var sure = result.Beliefs.Where(belief => belief.Value >= 0.9).ToList();
        Assert.True(sure.Count >= atLeast && sure.Count(belief => present.Contains(belief.Key)) >= 0.96 * sure.Count);
        Assert.DoesNotContain("warning", result.Messages);
    }

    /// <summary>In ten bins, without the probabilities below 0.05, which would flatter it.</summary>
    private static double CalibrationError(IEnumerable<(double Probability, bool IsTrue)> calls)
    {
        var counted = calls.Where(call => call.Probability >= 0.05).ToList();
        return counted
                .GroupBy(call => Math.Min(9, (int)(10 * call.Probability)))
                .Sum(bin => Math.Abs(bin.Sum(call => call.Probability - (call.IsTrue ? 1 : 0)))) / counted.Count;
    }

    private Task<Outcome> AnnotateCysteateAsync(string table, params string[] options) =>
        space.RunAsync([
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "negative",
            "--flat-prior",
            "--db",
            space.Write("db.csv", $"formula\n{Cysteate}\n{Decoy}\n"),
            .. options,
        ]);
}
