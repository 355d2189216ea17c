using Ionweave.Chemistry;
using Ionweave.Chemistry.Api;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Output;
using Ionweave.Inference.Api;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.FollowUp;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class RoleTests : IDisposable
{
    private readonly Workspace space = new();
    private readonly AnnotationOutput result = DerivedStudy.Build();

    public void Dispose() => space.Dispose();

    [Fact]
    public void EveryFeature_HasItsRoleAndParent_InBothTables()
    {
        string[] expected =
        [
            "cytidine ion  annotated C9H13N3O5 [M+H]+",
            "cytosine fragment cytidine annotated C9H13N3O5 [M+H-C5H8O4]+",
            "sodium ion  annotated C9H13N3O5 [M+Na]+",
            "cytidine13 isotopologue cytidine annotated C9H13N3O5 [M+H]+",
            "cytosine13 isotopologue cytosine annotated C9H13N3O5 [M+H-C5H8O4]+",
            "again duplicate cytidine annotated C9H13N3O5 [M+H]+",
            "water fragment cytidine annotated C9H13N3O5 [M+H-H2O]+",
            "water13 isotopologue water annotated C9H13N3O5 [M+H-H2O]+",
            "isomer ion  annotated C9H13N3O5 [M+H]+",
            "glycol ion  annotated C16H34O9 [M+H]+",
            "palmitate ion  annotated C16H32O2 [M+H]+",
            "bromine81 ion  annotated C7H5Br2NO [M+H]+",
            "bromine79 isotopologue bromine81 annotated C7H5Br2NO [M+H]+",
            "unknown ion  unknown  [M+H]+",
            "unknown13 isotopologue unknown unknown  [M+H]+",
            "unknownWater fragment unknown unknown  [M+H-H2O]+",
            "piece fragment unknown unknown  [M+H-C6H10O5]+",
            "salt cluster  unknown  [2CHNaO2+Na]+",
            "salt13 isotopologue salt unknown  [2CHNaO2+Na]+",
            "side side_peak cytidine unknown  ",
            "noise   unexplained  ",
        ];
        var features = Read(result.Tables.WriteFeatures);
        var calls = Read(result.Tables.WriteAnnotations);
        const string Shared = "feature_id role parent_feature_id formula adduct ppm_error";

        Assert.Equal(expected, Cells(features, "feature_id role parent_feature_id status formula adduct").Reverse());
        Assert.Equal(Cells(features.Where(row => row["status"] == "annotated"), Shared), Cells(calls, Shared));
        Assert.All(calls, row => Assert.Equal(DerivedStudy.OffsetPpm, row.Number("ppm_error")));
    }

    [Fact]
    public void Compounds_ThatTieAsPrinted_GoByIntensity_AndCountNoDuplicates() =>
        Assert.Equal(
            ["C9H13N3O5 8", "C16H34O9 1", "C16H32O2 1", "C7H5Br2NO 2"],
            Cells(Read(result.Tables.WriteCompounds), "formula feature_count")
        );

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "palmitic acid (lubricant); in blanks")]
    public void Contaminant_IsFlagged_ButAMetabolitesFormulaOnlyWithTheBlanks(bool hasBlank, string palmitate)
    {
        AddSamples(hasBlank);
        Assert.Equal(["", "", "", "polyethylene glycol (n = 8)", palmitate, ""], Cells(Read(result.Tables.WriteInstances), "contaminant"));
    }

    [Fact]
    public void Quantities_HaveOneRowForACompoundAndTime()
    {
        AddSamples(hasBlank: false);
        Assert.Equal(
            ["cytidine", "isomer", "glycol", "palmitate", "bromine81"],
            Cells(Read(result.Files.Single(file => file.Name == QuantityTable.Name).Write), "feature_id")
        );
    }

    [Fact]
    public void FollowUp_HasNoFragmentOrDuplicate_AndGivesTheMeasuredMz()
    {
        var suggestions = FollowUpList.Of(result.Annotation, Belief.Of(result.Annotation), null, 50);
        var rows = Read(stream => FollowUpTable.Write(stream, suggestions, result));
        Assert.DoesNotContain(rows, row => row["feature_id"] is "cytosine" or "again");
        Assert.Equal(244.0957, rows.First(row => row["feature_id"] == "cytidine").Number("mz"), 1e-4);
    }

    [Fact]
    public void Composition_CountsEachRole_AndSharesOutTheIntensity() =>
        Assert.Equal(
            "7 ions (41% of the intensity), 6 isotopologues (29%), 4 fragments (20%), 1 duplicate (7%), 1 cluster (2%), "
                + "1 side peak (<1%), 1 unexplained feature (<1%)",
            new Composition(result).ToString()
        );

    [Fact]
    public void Benchmark_CreditsAFragment_OnlyWhereSomethingElseVouchesForIt()
    {
        var cytidine = Formula.Parse("C9H13N3O5");
        var row = result.RowOfPeak[DerivedStudy.Peak("cytosine")];
        var unlabelled = Judge(cytidine, null);
        var rival = unlabelled with { Right = [new(row, Lottery.NameOf(cytidine), 0.2)] };

        Assert.DoesNotContain(unlabelled.AskedFor([]).Right, feature => feature.Row == row);
        Assert.Equal(0.9, unlabelled.AskedFor([rival]).Right.Single(feature => feature.Row == row).Support);
        Assert.Equal(0.9, Judge(cytidine, new() { [row] = [cytidine] }).AskedFor([]).Right.Single().Support);
        Assert.Contains(Judge(Formula.Parse("C16H32O2"), null).AskedFor([]).Wrong, feature => feature.Row == row);

        Verdicts Judge(Formula present, Dictionary<int, Formula[]> labels) =>
            Verdicts.Of(result.Study, result.RowOfPeak, result.Annotation, new(new HashSet<Formula> { present }, labels), true);
    }

    [Fact]
    public void Findings_GiveRolesAndParents_ByRow()
    {
        var molecules = result.Study.Formulas.Select(formula => Molecule.Parse($"{formula}")).ToArray();
        var findings = new Findings(new AnnotationOutcome(result.Annotation, []), result.Study, molecules, result.RowOfPeak);
        var fragment = findings.Features[Row("cytosine")].Single();

        Assert.Equal(("fragment", Row("cytidine"), "[M+H-C5H8O4]+"), (fragment.Role, fragment.Parent.Value, fragment.Adduct));
        Assert.Equal(("side_peak", Row("cytidine")), (findings.Roles[Row("side")], findings.Parents[Row("side")].Value));
        Assert.Null(findings.Parents[Row("salt")]);

        int Row(string id) => result.RowOfPeak[DerivedStudy.Peak(id)];
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("metassign")]
    [InlineData("network")]
    [InlineData("mass")]
    public async Task UnderEveryModel_AParentHasItsChildsFormula(string model)
    {
        var features = (await space.AnnotateExampleAsync("--model", model)).Rows("features.tsv").ToDictionary(row => row["feature_id"]);
        var children = features.Values.Where(row => row["parent_feature_id"] != "" && row["formula"] != "").ToArray();

        Assert.All(features.Values, row => Assert.Equal(row["status"] == "unexplained", row["role"] == ""));
        Assert.All(children, row => Assert.Equal(row["formula"], features[row["parent_feature_id"]]["formula"]));
        Assert.Contains(children, row => row["role"] == "isotopologue");
        Assert.Contains(children, row => row["role"] == "fragment");
    }

    private static IEnumerable<string> Cells(IEnumerable<Dictionary<string, string>> rows, string columns) =>
        rows.Select(row => string.Join(' ', columns.Split(' ').Select(column => row[column])));

    private void AddSamples(bool hasBlank)
    {
        Sample[] samples = [new("sample", "", SampleRole.Plain), new("blank", "", hasBlank ? new(SampleKind.Blank, "") : SampleRole.Plain)];
        new SampleResults(
            FeatureQuality.Of(result.Features.Table, [.. samples.Select(sample => sample.Role)], FeatureQuality.UsualBlankRatio),
            samples,
            FeatureQuality.UsualBlankRatio
        ).AddTo(result, modes: null);
    }

    private List<Dictionary<string, string>> Read(Action<Stream> write)
    {
        using (var file = File.Create(space.At("table.tsv")))
            write(file);
        return SharedData.Rows(space.At("table.tsv"));
    }
}
