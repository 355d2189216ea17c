using Ionweave.Tests.Formats.Raw;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Cliques;

public sealed class CliquesCommandTests : IDisposable
{
    private const string Table = "id,mz,rt,intensity\na,181.07066,100,900\nb,203.05261,100,400\nc,300.1,104,500\n";

    private static readonly string Features = SharedData.At("cliques/features.csv");
    private static readonly string Raw = SharedData.At("cliques/standards.mzXML");

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [DataFact]
    public async Task Standards_GiveTheAuthorsCosines_AndTheExactOptimum()
    {
        var outcome = await CliquesAsync(Features, "--raw", Raw, "--save-edges");
        var expected = Cosines(SharedData.At("cliques/edges.tsv"));
        var found = Cosines(Path.Combine(outcome.Folder, "edges.tsv"));
        Assert.Equal((1565, 1565), (expected.Count, found.Count));
        Assert.All(expected, edge => Assert.Equal(edge.Value, found[edge.Key], 1.1e-10));
        Assert.Equal(-722.2842, (double)outcome.Run["log_likelihood_of_singletons"], 1e-3);
        Assert.Equal(-161.5209, (double)outcome.Run["log_likelihood"], 1e-3);

        var again = await CliquesAsync(Features, "--edges", Path.Combine(outcome.Folder, "edges.tsv"), "--threads", "1");
        Assert.Equal(outcome.Rows("cliques.tsv"), again.Rows("cliques.tsv"));
    }

    [DataFact]
    public async Task FullRun_ReachesTheOptimumAndEveryCompound_ForTwentySeeds()
    {
        var cosines = Cosines(SharedData.At("cliques/full-run/edges.tsv"));
        for (var seed = 1; seed <= 20; seed++)
        {
            string[] adducts = seed % 2 == 0 ? ["--adducts", SharedData.At("cliques/adducts-positive.tsv")] : [];
            var outcome = await CliquesAsync([
                SharedData.At("cliques/full-run/features.csv"),
                "--edges",
                SharedData.At("cliques/full-run/edges.tsv"),
                "--seed",
                $"{seed}",
                .. adducts,
            ]);
            var best = Best(outcome);
            var logLikelihood = cosines.Sum(edge =>
                Math.Log10(
                    best[edge.Key.Item1]["clique"] == best[edge.Key.Item2]["clique"]
                        ? edge.Value * edge.Value
                        : 1 - (edge.Value * edge.Value)
                )
            );
            Assert.InRange(logLikelihood, -251.65, -251.59);
            Assert.Equal(logLikelihood, (double)outcome.Run["log_likelihood"], 1e-3);
            Assert.Equal(
                best.Values.GroupBy(row => row["clique"]).Sum(clique => clique.Count() * (clique.Count() - 1) / 2),
                cosines.Keys.Count(pair => best[pair.Item1]["clique"] == best[pair.Item2]["clique"])
            );

            var right = SharedData
                .Rows(SharedData.At("cliques/full-run/truth.tsv"))
                .FindAll(label =>
                    best[label["id"]]["neutral_mass"] != ""
                    && Math.Abs((best[label["id"]].Number("neutral_mass") / label.Number("neutral_mass")) - 1) <= 1e-5
                );
            Assert.Equal(9, right.DistinctBy(label => label["compound"]).Count());
            Assert.InRange(right.Count, 42, 53);
            Assert.All(right, label =>
                Assert.Equal(label["isotope_label"] is "" ? "M" : label["isotope_label"], best[label["id"]]["isotopologue"])
            );
        }
    }

    [DataFact]
    public async Task DenseLipidRun_HasTheOriginalsNetwork_AndBetterCliques()
    {
        var run = (
            await CliquesAsync(SharedData.At("raw/lipid-cohort/QC2.features.csv"), "--raw", SharedData.At("raw/lipid-cohort/QC2.mzML"))
        ).Run;
        Assert.Equal(1_694_564, (int)run["edges"]);
        Assert.Equal(-167641.05, (double)run["log_likelihood_of_singletons"], 0.01);
        Assert.InRange((double)run["log_likelihood"], -89704.37, 0);
    }

    [DataFact]
    public async Task WithoutBounds_TheStandardsAreStillFound()
    {
        var best = Best(await CliquesAsync(Features, "--raw", Raw, "--bounds", "apex"));
        Assert.All(SharedData.Rows(SharedData.At("cliques/truth.tsv")), label =>
            Assert.Equal(label.Number("neutral_mass"), best[label["id"]].Number("neutral_mass"), 0.0012)
        );
    }

    [Fact]
    public async Task PolaritySwitching_UsesOnlyTheStatedScans_AndHeightsStandInForIntensities()
    {
        var outcome = await CliquesAsync(
            space.Write("f.csv", "id,mz,rt\na,181.07066,100\nb,203.05261,100\nc,300.1,104\n"),
            "--raw",
            WriteRun(),
            "--rt-unit",
            "s"
        );
        var best = Best(outcome);
        Assert.Equal(["1", "1", "2"], best.Values.Select(row => row["clique"]));
        Assert.Equal("[M+H]+;[M+Na]+", Assert.Single(outcome.Rows("masses.tsv"))["adducts"]);
        Assert.True(File.Exists(Path.Combine(outcome.Folder, "report.html")));
    }

    [Fact]
    public async Task UnitOfTimes_IsSettledByTheRun()
    {
        var table = space.Write("f.csv", "id,mz,rt,intensity\na,181.07066,100,900\nb,203.05261,100,400\n");
        var outcome = await CliquesAsync(table, "--raw", WriteRun());
        Assert.Contains("Times are in seconds, as the run shows", outcome.Messages);
        Assert.Empty(outcome.Run["warnings"].AsArray());
    }

    [Fact]
    public async Task Annotate_TakesPeakShapesFromSeveralRuns()
    {
        var run = WriteRun();
        string[] job = ["annotate", space.Write("f.csv", Table), "--polarity", "positive", "--raw", run, "--raw", run];
        Assert.Equal(3, (int)(await space.RunAsync(job)).Run["peak_shapes"]["features"]);
        Assert.Contains("--raw applies to the joint model", (await space.TryAsync([.. job, "--model", "mass"])).Messages);
    }

    [DataTheory]
    [InlineData("cliques", "raw/lipid-cohort/QC2.mzML", "positive", "does not seem to belong to the run")]
    [InlineData("annotate", "raw/lipid-cohort/QC2.mzML", "positive", "does not seem to belong to the run")]
    [InlineData("cliques", "cliques/standards.mzXML", "negative", "holds only positive MS1 spectra")]
    [InlineData("cliques", "cliques/edges.tsv", "positive", "neither mzML nor mzXML")]
    public async Task RunThatDoesNotFit_IsRefused(string command, string raw, string polarity, string message)
    {
        var outcome = await space.TryAsync(command, Features, "--raw", SharedData.At(raw), "--polarity", polarity);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Messages);
    }

    [Theory]
    [InlineData("id1,id2,cosine\na,x,0.9\n", "has no feature \"x\"")]
    [InlineData("id1,id2,cosine\na,b,1.2\n", "line 2: the cosine \"1.2\" is not a number from 0 to 1")]
    [InlineData("id1,id2,cosine\na,b,0.9\nb,a,0.8\n", "line 3: line 2 gives this pair another cosine")]
    [InlineData("id1,id2\na,b\n", "needs the columns id1, id2 and cosine")]
    public async Task BadEdges_AreRefused(string edges, string message)
    {
        var outcome = await space.TryAsync(
            "cliques",
            space.Write("f.csv", Table),
            "--edges",
            space.Write("e.csv", edges),
            "--polarity",
            "positive"
        );
        Assert.Equal((2, false), (outcome.Status, Directory.Exists(outcome.Folder)));
        Assert.Contains(message, outcome.Messages);
    }

    [Fact]
    public async Task SymmetricMatrixOfEdges_CountsEachPairOnce()
    {
        var edges = space.Write("e.csv", "from,to,weight\na,a,1\na,b,1\nb,a,1\na,c,0\n");
        var run = (await CliquesAsync(space.Write("f.csv", Table), "--edges", edges)).Run;
        Assert.Equal((1, 2), ((int)run["edges"], (int)run["cliques"]));
    }

    private static Dictionary<(string, string), double> Cosines(string path) =>
        SharedData
            .Rows(path)
            .ToDictionary(
                row => row.Number("id1") < row.Number("id2") ? (row["id1"], row["id2"]) : (row["id2"], row["id1"]),
                row => row.Number("cosine")
            );

    private static Dictionary<string, Dictionary<string, string>> Best(Outcome outcome) =>
        outcome.Rows("cliques.tsv").Where(row => row["rank"] == "1").ToDictionary(row => row["feature_id"]);

    private Task<Outcome> CliquesAsync(params string[] args) => space.RunAsync(["cliques", .. args, "--polarity", "positive"]);

    /// <summary>The features of <see cref="Table"/>. In the negative scans between, all three are high and flat.</summary>
    private string WriteRun() =>
        space.Write(
            "run.mzML",
            RawText.Run(
                Enumerable
                    .Range(360, 100)
                    .Select(scan =>
                    {
                        var early = Math.Exp(-Math.Pow((scan / 4.0) - 100, 2) / 2);
                        var late = Math.Exp(-Math.Pow((scan / 4.0) - 104, 2) / 2);
                        double[] intensities = scan % 2 == 0 ? [900 * early, 400 * early, 500 * late] : [5000, 5000, 5000];
                        return RawText.Spectrum(
                            scan / 4.0,
                            [181.07066, 203.05261, 300.1],
                            intensities,
                            RawText.Term(scan % 2 == 0 ? 1000130 : 1000129)
                        );
                    })
            )
        );
}
