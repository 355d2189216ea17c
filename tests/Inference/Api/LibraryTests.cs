using Ionweave.Chemistry.Api;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Api;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Api;

public class LibraryTests
{
    private static readonly Molecule Glucose = Molecule.Parse("C6H12O6");

    [Fact]
    public void PublicTypes_AreThoseThatTheManualPromises()
    {
        var manual = File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "install.md"));
        var types = typeof(Molecule).Assembly.GetExportedTypes().Concat(typeof(Annotator).Assembly.GetExportedTypes()).ToArray();
        Assert.Equal(10, types.Length);
        Assert.All(types, type => Assert.Contains($"`{type.Name}`", manual));
    }

    [Fact]
    public void Molecule_GivesTheMzOfItsIons()
    {
        Assert.Equal(203.0526, Glucose.Mz("[M+Na]+"), 4);
        Assert.Equal(104.1070, Molecule.Parse("C5H14NO+").Mz("[M+H]+"), 4);
        Assert.Equal(Glucose, Molecule.Parse("O6 H12 C6"));
        Assert.Throws<FormatException>(() => Molecule.Parse("C6H11O6R"));
        Assert.Throws<ArgumentException>(() => Glucose.Mz("[M+H-NH3]+"));
    }

    [Fact]
    public void Isotopologues_MergeAtLowResolvingPower()
    {
        Assert.Equal(["M", "13C", "17O", "2H"], Glucose.Isotopologues("[M+H]+").Where(peak => peak.Mz < 183).Select(peak => peak.Label));
        Assert.Equal(
            ["M", "13C"],
            Glucose.Isotopologues("[M+H]+", resolvingPower: 10_000).Where(peak => peak.Mz < 183).Select(peak => peak.Label)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Annotator_AgreesWithTheCommand(bool neighbours)
    {
        using var workspace = new Workspace();
        var command = await workspace.AnnotateExampleAsync("--neighbours", neighbours ? "on" : "off");
        var features = File.ReadLines(Workspace.Example)
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(',')[1..], double.Parse))
            .Select(cells => new Feature(cells[0], cells[1], cells[2..]));
        var candidates = DatabaseReader
            .Read(DatabaseReader.BuiltIn())
            .Compounds.Select(compound => new Metabolite(compound.Name, Molecule.Parse(compound.Formula.ToString())));

        var findings = new Annotator(IonMode.Positive) { Neighbours = neighbours }.Annotate([.. features], [.. candidates]);

        var expected = command.Beliefs;
        var found = findings.Formulas.ToDictionary(one => one.Molecule.Formula, one => one.Probability);
        Assert.All(expected.Keys.Union(found.Keys), formula =>
            Assert.Equal(expected.GetValueOrDefault(formula), found.GetValueOrDefault(formula), 1e-4)
        );
        Assert.Equal(command.Rows("instances.tsv").Count, findings.Instances.Count);
        Assert.All(command.Rows("compounds.tsv"), row =>
            Assert.StartsWith(findings.Formulas.Single(one => one.Molecule.Formula == row["formula"]).Names[0], row["name"])
        );
        var sure = command
            .Rows("features.tsv")
            .Zip(findings.Features)
            .Where(pair => pair.First["status"] == "annotated" && pair.First.Number("probability") > 0.9)
            .ToArray();
        Assert.True(sure.Length > 500);
        Assert.All(sure, pair =>
            Assert.Equal((pair.First["formula"], pair.First["adduct"]), (pair.Second[0].Molecule.Formula, pair.Second[0].Adduct))
        );
    }

    [Fact]
    public void Annotator_TakesAnIonList_AndTellsInstancesApart()
    {
        Feature[] features =
        [
            .. from seconds in (double[])[60, 400]
            from ion in (string[])["[M+Li]+", "[M+Na]+"]
            select new Feature(Glucose.Mz(ion), seconds, [1e8 / seconds / ion.Sum(letter => letter)]),
        ];
        var annotator = new Annotator(IonMode.Positive) { Ions = ["[M+Na]+", "[M+Li]+"] };

        var findings = annotator.Annotate(features, [new Metabolite("glucose", Glucose), new Metabolite("fructose", Glucose)]);

        Assert.Equal(["glucose", "fructose"], findings.Formulas.Single().Names);
        Assert.Equal(
            ["60: 0 1", "400: 2 3"],
            findings.Instances.OrderBy(one => one.RtSeconds).Select(one => $"{one.RtSeconds}: {string.Join(' ', one.Features.Order())}")
        );
        Assert.Equal("[M+Li]+", findings.Features[0][0].Adduct);
        Assert.Throws<ArgumentException>(() => new Annotator(IonMode.Negative) { Ions = ["[M+Na]+"] }.Annotate(features, [Glucose]));
        Assert.ThrowsAny<OperationCanceledException>(() => annotator.Annotate(features, [Glucose], new CancellationToken(canceled: true)));
    }

    [Theory]
    [InlineData(double.NaN, 60, new double[] { 1 }, "m/z")]
    [InlineData(100, -1, new double[] { 1 }, "time")]
    [InlineData(100, 60, new double[] { 1, 2 }, "2 intensities")]
    [InlineData(100, 60, new[] { double.NaN }, "not finite")]
    public void UnusableFeature_IsNamed(double mz, double seconds, double[] intensities, string problem)
    {
        Feature[] features = [new(181.0707, 60, [1000]), new(mz, seconds, intensities)];
        var error = Assert.Throws<ArgumentException>(() => new Annotator(IonMode.Positive).Annotate(features, [Glucose]));
        Assert.Contains("index 1", error.Message);
        Assert.Contains(problem, error.Message);
    }
}
