using System.Globalization;
using System.Text;
using Ionweave.Chemistry;
using Ionweave.Tests.Inference.Models.Joint;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

/// <summary>What the joint model finds out about a table by itself.</summary>
public sealed class TableSurveyTests : IDisposable
{
    private static readonly Formula[] Present =
    [
        .. CommonMetabolites
            .Formulas.Where(formula => formula.MonoisotopicMass > 90 && formula.Count("C") > 2)
            .OrderBy(formula => formula.MonoisotopicMass)
            .Where((_, i) => i % 3 == 0),
    ];

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData(-28)]
    [InlineData(14)]
    public async Task MassOffset_IsFoundAndSaid_AndStaysInTheErrors(double ppm)
    {
        var result = await AnnotateAsync(Table(ppm));

        Assert.Contains(ppm < 0 ? "ppm too low" : "ppm too high", result.Messages);
        Assert.Equal(ppm, (double)result.Run["learned"]["offset_ppm"], 1.0);
        Assert.True(Found(result) > 0.9);
        Assert.Equal(
            ppm,
            result.Rows("features.tsv").Where(row => row["status"] == "annotated").Average(row => row.Number("ppm_error")),
            1.0
        );
    }

    [Fact]
    public async Task GivenWindow_IsKept_AndAnEmptyResultSaysWhy()
    {
        var result = await AnnotateAsync(Table(25), "--ppm", "5");

        Assert.Equal(0, (double)result.Run["learned"]["offset_ppm"]);
        Assert.Matches("Little could be learned.*--ppm", result.Messages);
    }

    [Fact]
    public async Task RemovedIsotopologues_AreSaid_AndCountAgainstNoFormula()
    {
        var result = await AnnotateAsync(Table(0, minAbundance: 2));

        Assert.Contains("holds no isotopologues", result.Messages);
        Assert.True(Found(result) > 0.8);
    }

    [Theory]
    [InlineData(9000, 8000, 15_000)]
    [InlineData(200_000, 50_000, 400_000)]
    public async Task ResolvingPower_FollowsTheFineStructure(double actual, double low, double high)
    {
        var result = await AnnotateAsync(Table(0, resolution: actual));

        Assert.InRange((double)result.Run["learned"]["resolution"], low, high);
        Assert.True(Found(result) > 0.9);
    }

    [Fact]
    public async Task RareIon_IsKeptWhereTheTableShowsIt_AndOthersAreNot()
    {
        var table = Table(0, ions: ["[M+H]+", "[M+Ca-H]+"]);
        var result = await AnnotateAsync(table);
        var without = await AnnotateAsync(table, "--without", "ion-survey");

        var ions = result.Run["adducts"].AsArray().Select(ion => (string)ion).ToArray();
        Assert.Equal(["[M+Ca-H]+"], ions.Intersect(IonList.Rare(Polarity.Positive).Select(ion => ion.Adduct.Name)));
        Assert.DoesNotContain("[M+ACN+Na]+", ions);
        Assert.True(result.Rows("features.tsv").Count(row => row["adduct"] == "[M+Ca-H]+") > Present.Length);
        Assert.DoesNotContain(without.Rows("features.tsv"), row => row["adduct"] == "[M+Ca-H]+");
    }

    [Theory]
    [InlineData("[M+FA-H]-", "[M+HAc-H]-")]
    [InlineData("[M+HAc-H]-", "[M+FA-H]-")]
    public async Task MobilePhase_HasOneAnion(string shown, string other)
    {
        var result = await space.RunAsync("annotate", Table(0, ions: ["[M-H]-", shown]), "--polarity", "negative");

        Assert.Equal([shown], result.Run["adducts"].AsArray().Select(ion => (string)ion).Intersect([shown, other]));
    }

    [Fact]
    public async Task SaturatedPeak_IsKnownByItsIsotopologues()
    {
        var mz = SmallStudies.Mz("C11H12N2O2");
        var table = Table(0, resolution: 20_000);
        File.AppendAllText(table, $"{mz * (1 + 8e-6)},333,1e8\n{mz + 1.00297},333,6e7\n{mz + 2.0057},333,5.2e6\n");

        var row = (await AnnotateAsync(table)).Rows("features.tsv")[^3];

        Assert.Equal(("C11H12N2O2", "[M+H]+", "M"), (row["formula"], row["adduct"], row["isotopologue"]));
        Assert.True(row.Number("probability") > 0.9);
    }

    [DataFact]
    public async Task TwoIons_ThatBothShowSomethingOfTheirOwn_LeaveTheModelFinite()
    {
        var folder = SharedData.At("cases/input/openms-adducts");
        var result = await space.RunAsync("annotate", $"{folder}/t.csv", "--polarity", "negative", "--adducts", $"{folder}/a.txt");

        Assert.InRange(result.Beliefs.Count(belief => belief.Value > 0.9), 50, 60);
    }

    [DataFact]
    public async Task SplitPeak_HasOneIon_AndItsOtherPicksAreDuplicates()
    {
        var result = await AnnotateAsync(SharedData.At("cases/model/split-peak/t.csv"));

        var picks = result.Rows("features.tsv").Where(row => row["formula"] == "C10H12N2O3" && row["isotopologue"] == "M");
        Assert.Equal(["duplicate", "duplicate", "duplicate", "ion"], picks.Select(row => row["role"]).Order());
        Assert.All(result.Rows("annotations.tsv").Where(row => row["role"] == "duplicate" && row["rank"] == "1"), row =>
            Assert.True(row.Number("mass_only_probability") > 0)
        );
    }

    [Fact]
    public async Task Duplicate_OfAPeakThatNothingExplains_HasItsStatusAndIon()
    {
        var table = Table(0);
        for (var i = 0; i < 40; i++)
            File.AppendAllText(table, $"{500.7 + (3.1 * i)},{100 + (17 * i)},3e4\n{500.7 + (3.1 * i)},{100.4 + (17 * i)},2e4\n");

        var rows = (await AnnotateAsync(table)).Rows("features.tsv").ToDictionary(row => row["feature_id"]);

        var duplicates = rows.Values.Where(row => row["role"] == "duplicate").ToList();
        Assert.NotEmpty(duplicates);
        Assert.All(duplicates, row =>
            Assert.Equal(
                (row["status"], row["adduct"]),
                (rows[row["parent_feature_id"]]["status"], rows[row["parent_feature_id"]]["adduct"])
            )
        );
    }

    [Fact]
    public async Task SodiumFormateSeries_IsNamedFormateFirst()
    {
        var table = Table(0);
        for (var count = 2; count <= 7; count++)
            File.AppendAllText(table, $"{22.989221 + (67.987424 * count)},20,{3e6 / count}\n");

        var series = (await AnnotateAsync(table)).Rows("features.tsv")[^6..];

        Assert.All(series.Index(), row => Assert.StartsWith($"[{row.Index + 2}HCOO+{row.Index + 3}Na]+", row.Item["adduct"]));
    }

    [Fact]
    public async Task UnknownPart_IsRefusedWithTheChoices()
    {
        var refused = await space.TryAsync("annotate", Workspace.Example, "--polarity", "positive", "--without", "everything");

        Assert.Equal(2, refused.Status);
        Assert.Contains("side-peaks", refused.Messages);
    }

    private static double Found(Outcome result) =>
        Present.Average(formula => result.Beliefs.GetValueOrDefault(formula.ToString()) > 0.5 ? 1 : 0);

    private Task<Outcome> AnnotateAsync(string table, params string[] options) =>
        space.RunAsync(["annotate", table, "--polarity", "positive", .. options]);

    private string Table(double offsetPpm, double minAbundance = 0.002, double resolution = 60_000, string[] ions = null)
    {
        var random = new Random(1);
        var text = new StringBuilder("mz,rt_seconds,intensity\n");
        var pattern = new List<Isotopologue>();
        foreach (var formula in Present)
        {
            var seconds = 40 + (900 * random.NextDouble());
            var height = 1e6 * Math.Exp(3 * random.NextDouble());
            foreach (var (place, ion) in (ions ?? ["[M+H]+"]).Select(Adduct.Parse).Index())
            {
                IsotopePattern.Fill(formula, ion, Math.Min(1, minAbundance), pattern);
                IsotopePattern.MergeUnresolved(pattern, Math.Pow(ion.MainMz(formula), 1.5) / Math.Sqrt(200) / resolution);
                foreach (var (mass, abundance, _) in pattern.Take(minAbundance > 1 ? 1 : pattern.Count))
                {
                    var mz = ion.MzOfIonMass(mass) * (1 + ((offsetPpm + (2 * random.NextDouble()) - 1) * 1e-6));
                    text.Append(
                        CultureInfo.InvariantCulture,
                        $"{mz},{seconds + random.NextDouble()},{height * abundance / (1 + (9 * place))}\n"
                    );
                }
            }
        }

        return space.Write("table.csv", text.ToString());
    }
}
