using System.Text.Json.Nodes;
using Ionweave.Tests.Inference.Mrm;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Mrm;

public sealed class CommandTests : IDisposable
{
    private const string Isomers =
        "id,name,smiles\nA,\"N-ethyl, "
        + "benzamide\",CCNC(=O)c1ccccc1\nB,=Propanilide,CCC(=O)Nc1ccccc1\nC,Acetamide,CC(=O)NCCCC\nD,Broken,C1CC\n";

    private static readonly string Model = Path.Combine(SharedData.Repository, "tests", "Formats", "Mrm", "format-1", "pooled.model");

    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("pooled", 0.99, 0.95)]
    [InlineData("fragpred", 0.9, 0.5)]
    public async Task Model_LearnsTheRule_AndIsTheSameOnAnyNumberOfThreads(string method, double auc, double top1)
    {
        string[] train = ["mrm", "train", workspace.Write("toy.msp", ToyLibrary.Training), "--method", method, "--min-structures", "5"];
        await workspace.RunAsync([.. train, "--threads", "1", "--out", workspace.At("one")]);
        await workspace.RunAsync([.. train, "--threads", "3", "--out", workspace.At("three")]);
        Assert.Equal(File.ReadAllBytes(workspace.At("one")), File.ReadAllBytes(workspace.At("three")));

        var spectra = workspace.Write("held.msp", ToyLibrary.HeldOut);
        var candidates = workspace.Write("c.tsv", ToyLibrary.Candidates);
        var outcome = await workspace.RunAsync("mrm", "evaluate", spectra, "--model", workspace.At("one"), "--candidates", candidates);
        var scores = JsonNode.Parse(File.ReadAllText(Path.Combine(outcome.Folder, "scores.json")))["all"];
        Assert.InRange((double)scores["auc_median"], auc, 1);
        Assert.InRange((double)scores["top1"], top1, 1);
        Assert.InRange((double)scores["substructure_auc_median"], 0.6, 1);
        Assert.DoesNotContain("warning", outcome.Messages);
    }

    [Fact]
    public async Task TrainingOnAFolder_CanBeRepeatedFromItsRecord()
    {
        Directory.CreateDirectory(workspace.At("library"));
        workspace.Write("library/toy.msp", ToyLibrary.Training);
        await workspace.RunAsync(
            "mrm",
            "train",
            workspace.At("library"),
            "--method",
            "fragpred",
            "--min-structures",
            "5",
            "--out",
            workspace.At("one")
        );
        var record = Directory.GetFiles(workspace.At(""), "run.json", SearchOption.AllDirectories).Single();
        await workspace.RunAsync("mrm", "train", "--settings", record, "--out", workspace.At("two"));
        Assert.Equal(File.ReadAllBytes(workspace.At("one")), File.ReadAllBytes(workspace.At("two")));
    }

    [Fact]
    public async Task MisspeltFlag_IsNotTakenForALibrary() =>
        Assert.Contains(
            "is not an option of mrm train",
            (await workspace.TryAsync("mrm", "train", "toy.msp", "--treshold", "0.1")).Messages
        );

    [Fact]
    public async Task Design_TellsIsomersApart_AndRankReadsItsSkylineListBack()
    {
        var design = await RunAsync("design");
        var panel = design.Rows("panel.tsv").FindAll(row => row["precursor"] == "150.1");
        Assert.Equal(12, panel.Count);
        Assert.Contains(panel, row =>
            (row["product"], row["product_mz"], row["product_formula"]) == ("pos:high:F105", "105.0335", "C7H5O")
        );
        Assert.Equal("D", Assert.Single(design.Rows("skipped.tsv"))["id"]);
        Assert.Subset(
            design.Rows("predictions.tsv").Where(row => row["structure"] == "B").Select(row => row["product"]).ToHashSet(),
            panel.Select(row => row["product"]).ToHashSet()
        );

        var list = File.ReadAllLines(Path.Combine(design.Folder, "skyline.csv"));
        Assert.Contains("Positive,\"N-ethyl, benzamide / =Propanilide 150.1 pos\",150.0913,1,105.0335,1,40,,,pos:high:F105", list);
        var areas = list.Select(
            (line, row) =>
                line
                + (
                    row == 0 ? ",Area"
                    : line.EndsWith("low:F94", StringComparison.Ordinal) || line.EndsWith("high:F57", StringComparison.Ordinal) ? ",5200"
                    : ",#N/A"
                )
        );
        var ranks = (await RunAsync("rank", workspace.Write("areas.csv", string.Join('\n', areas))))
            .Rows("ranks.tsv")
            .FindAll(row => row["precursor"] == "150.1");
        Assert.Equal(["B", "A"], ranks.Select(row => row["structure"]));
        Assert.InRange(ranks[0].Number("probability"), 0.99, 1);
    }

    [Fact]
    public async Task Annotation_RestrictsAndSchedulesTheCandidates()
    {
        var annotation = await workspace.AnnotateExampleAsync();
        var found = annotation.Rows("instances.tsv").FindAll(row => row.Number("probability") >= 0.5).ToLookup(row => row["formula"]);
        var known = new Dictionary<string, string>
        {
            ["C6H13NO2"] = "CC(C)CC(N)C(=O)O",
            ["C9H11NO2"] = "NC(Cc1ccccc1)C(=O)O",
            ["C5H9NO2"] = "OC(=O)C1CCCN1",
            ["C5H5N5"] = "Nc1ncnc2[nH]cnc12",
            ["C5H9NO4"] = "NC(CCC(=O)O)C(=O)O",
            ["C6H6N2O"] = "NC(=O)c1cccnc1",
            ["C4H9N3O2"] = "CN(CC(=O)O)C(N)=N",
            ["C6H5Br"] = "Brc1ccccc1",
        };
        var candidates = workspace.Write("known.csv", "id,smiles\n" + string.Concat(known.Select(entry => $"{entry.Key},{entry.Value}\n")));
        var design = await workspace.RunAsync(
            "mrm",
            "design",
            "--model",
            Model,
            "--candidates",
            candidates,
            "--annotation",
            annotation.Folder,
            "--rt-window",
            "30"
        );
        var kept = design.Rows("precursors.tsv");
        Assert.Equal(known.Keys.Where(found.Contains).Order(), kept.Select(row => row["formula"]).Order());
        Assert.Contains(
            $",{Math.Round(found[kept[0]["formula"]].First().Number("rt_seconds") / 60, 4)},0.5,pos:",
            File.ReadAllText(Path.Combine(design.Folder, "skyline.csv"))
        );
    }

    [Fact]
    public async Task Annotation_WeighsFormulas_AndIsomersShareTheirs()
    {
        var instances = workspace.Write(
            "instances.tsv",
            "formula\trt_seconds\tprobability\tcompound_ids\tisomer_probability\n"
                + "C9H11NO\t100\t0.6\tA\t0.75\nC8H11N3\t300\t0.9\tX\tNaN\nC6H13NO\t50\t0.2\tC\t1\n"
        );
        var candidates = workspace.Write("c.csv", Isomers + "E,Other,CC(=NN)Nc1ccccc1\n");
        var design = await workspace.RunAsync("mrm", "design", "--model", Model, "--candidates", candidates, "--annotation", instances);
        Assert.Equal(
            [("A", "0.3", "100"), ("B", "0.1", "100"), ("E", "0.6", "300")],
            design.Rows("precursors.tsv").Select(row => (row["structure"], row["prior"], row["rt_seconds"]))
        );

        var measured = workspace.Write("m.csv", "precursor,product,rt_seconds,detected\n150.1,pos:mid:L18,110,yes\n");
        var ranks = await workspace.RunAsync(
            "mrm",
            "rank",
            measured,
            "--model",
            Model,
            "--candidates",
            candidates,
            "--annotation",
            instances
        );
        Assert.Equal(["A", "B"], ranks.Rows("ranks.tsv").Select(row => row["structure"]).Order());
    }

    [Theory]
    [InlineData("precursor,product\n150.1,pos:low:F94\n", "no results")]
    [InlineData("precursor,product,detected\n150.1,F94,1\n", "line 2: \"F94\" is not a product")]
    [InlineData("precursor,product,detected\n150.1,pos:low:F94,maybe\n", "TRUE or FALSE")]
    [InlineData("precursor,product,area\n150.1,pos:low:F94,1\n150.1,pos:low:L56,0\n", "given twice")]
    [InlineData("precursor;product;area\n150;pos:low:F94;5,200\n", "decimals or thousands")]
    [InlineData("q1,q3,polarity,ce,area\n500,94,+,10,5\n", "no candidate")]
    public async Task BadMeasurements_AreRefused(string table, string message) =>
        Refused(
            message,
            await workspace.TryAsync(
                "mrm",
                "rank",
                workspace.Write("m.csv", table),
                "--model",
                Model,
                "--candidates",
                workspace.Write("c.csv", Isomers)
            )
        );

    [Fact]
    public async Task BadLibrariesAndPaths_AreRefused_AndNothingIsLost()
    {
        var small = workspace.Write("small.msp", ToyLibrary.HeldOut);
        var table = workspace.Write("c.csv", Isomers);
        Refused("too small to train on: it has 18 positive", await workspace.TryAsync("mrm", "train", small));
        Refused("holds no spectra", await workspace.TryAsync("mrm", "train", table));
        Refused(
            "no collision energy (54)",
            await workspace.TryAsync("mrm", "train", workspace.Write("e.msp", ToyLibrary.HeldOut.Replace("Collision_energy", "Comment")))
        );
        Refused("is not a model", await workspace.TryAsync("mrm", "train", small, "--min-structures", "5", "--out", small, "--overwrite"));
        Refused("not a model file", await workspace.TryAsync("mrm", "design", "--model", small, "--candidates", table));
        Refused(
            "no model of negative mode",
            await workspace.TryAsync("mrm", "design", "--model", Model, "--candidates", table, "--polarity", "neg")
        );
        Assert.Equal(ToyLibrary.HeldOut, File.ReadAllText(small));
    }

    [Fact]
    public async Task OddMolecules_GetValidPanels()
    {
        string[] odd =
        [
            "C",
            "[H][H]",
            "O",
            "[C]",
            "C1" + new string('C', 120) + "C1",
            string.Concat(Enumerable.Repeat("NC(C)C(=O)", 60)) + "O",
            "IC(I)(I)I",
        ];
        var design = await workspace.RunAsync(
            "mrm",
            "design",
            "--model",
            Model,
            "--candidates",
            workspace.Write("odd.csv", "smiles\n" + string.Join('\n', odd))
        );
        Assert.Equal(odd.Length, design.Rows("precursors.tsv").Count);
        Assert.All(design.Rows("predictions.tsv"), row => Assert.InRange(row.Number("probability"), 0, 1));
        Assert.All(design.Rows("panel.tsv"), row => Assert.InRange(row.Number("product_mz"), 0.5, row.Number("precursor") - 2));
    }

    [Fact]
    public async Task Panels_AreChosenWithinTheInstrumentsRange()
    {
        var wide = (await RunAsync("design", "--min-mz", "0")).Rows("panel.tsv");
        Assert.Contains(wide, row => row.Number("product_mz") < 50);
        Assert.All((await RunAsync("design")).Rows("panel.tsv"), row => Assert.InRange(row.Number("product_mz"), 50, 1500));

        // Others take the places of the products that are barred, and the exact m/z decides.
        var narrow = (await RunAsync("design", "--min-mz", "57.01", "--transitions", "4")).Rows("panel.tsv");
        Assert.Equal(4, narrow.Count(row => row["precursor"] == "150.1"));
        Assert.All(narrow, row => Assert.InRange(row.Number("product_mz"), 57.01, 1500));
        var high = (await RunAsync("design", "--min-mz", "105.04")).Rows("panel.tsv");
        Assert.All(high, row => Assert.InRange(row.Number("product_mz"), 105.04, 1500));
        Assert.Contains((await RunAsync("design", "--min-mz", "105.03")).Rows("panel.tsv"), row => row["product_mz"] == "105.0335");

        var low = await RunAsync("design", "--max-mz", "140");
        Assert.Contains("No transition within m/z 50 to 140 for 1 precursor", low.Messages);
        Assert.Equal(["116.1"], low.Rows("panel.tsv").Select(row => row["precursor"]).Distinct());
        string[] design = ["mrm", "design", "--model", Model, "--candidates", workspace.At("isomers.csv")];
        Refused("--min-mz is not below --max-mz", await workspace.TryAsync([.. design, "--min-mz", "2000"]));
    }

    public void Dispose() => workspace.Dispose();

    private static void Refused(string message, Outcome outcome)
    {
        Assert.Contains(message, outcome.Messages);
        Assert.Equal(2, outcome.Status);
    }

    private Task<Outcome> RunAsync(params string[] args) =>
        workspace.RunAsync(["mrm", .. args, "--model", Model, "--candidates", workspace.Write("isomers.csv", Isomers)]);
}
