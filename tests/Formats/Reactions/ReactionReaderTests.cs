using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Reactions;
using Ionweave.Inference.Data;
using Ionweave.Inference.Reactions;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Reactions;

public class ReactionReaderTests
{
    private static readonly CandidateTable Glycolysis = CandidateTable.Of([
        new("C00031", "Glucose", Formula.Parse("C6H12O6")),
        new("C00092", "Glucose 6-phosphate", Formula.Parse("C6H13O9P")),
        new("HMDB0001058", "Fructose 1,6-bisphosphate", Formula.Parse("C6H14O12P2")),
        new("C00002", "ATP", Formula.Parse("C10H16N5O13P3")),
        new("C00008", "ADP", Formula.Parse("C10H15N5O10P2")),
    ]);

    [Theory]
    [InlineData("C00031,C00092\nC00092,HMDB0001058\n")]
    [InlineData("\"X0\",\"X1\"\r\n\"C00031\",\"C00092\"\r\n\"C00092\",\"HMDB0001058\"\r\n")]
    [InlineData("\"\",\"X0\",\"X1\"\n\"1\",\"C00031\",\"C00092\"\n\"2\",\"C00092\",\"HMDB0001058\"\n")]
    [InlineData("# pairs, from KEGG\ncpd:C00031 cpd:C00092\nc00092  HMDB01058\n")]
    [InlineData("id_a;id_b\nC00031;C00092\nC00092;C00031\nHMDB0001058;C00092\n")]
    [InlineData("reaction\tsubstrates\tproducts\nR1\tC00031;C00002\tC00092;C00008\nR2\tC00092\tHMDB0001058\n")]
    [InlineData("R1: C00031 + C00002 <=> C00092 + C00008\n\nR2\t2 C00092 --> 2 HMDB0001058\n")]
    [InlineData("Glucose[c] + ATP[c] -> Glucose 6-phosphate[c]\nGlucose 6-phosphate = Fructose 1,6-bisphosphate\nGlucose ->\n")]
    [InlineData("C00031\u00A0+\u00A0ATP\u00A0->\u00A0C00092\nC00092 <- HMDB01058\n")]
    [InlineData("id,equation\nR1,C00031 <=> C00092\nR2,\"C00092 <=> Fructose 1,6-bisphosphate\"\n")]
    [InlineData("id,name,reactions\nC00031,a,R1\nC00092,b,R1;R2\nHMDB0001058,c,R2\nC00002,d,R1;R2\nC00008,e,NA\n")]
    public void EveryForm_GivesTheSameConnections_WithoutCofactors(string text)
    {
        var network = new ReactionNetwork(Read(text), Glycolysis);

        Assert.Empty(network.Unmatched);
        Assert.Equal(["C6H12O6 C6H13O9P", "C6H13O9P C6H14O12P2"], Pairs(network, Glycolysis));
    }

    [Fact]
    public void CofactorsAlone_AreConnected_AndUnknownIdsAreListedOnce()
    {
        var network = new ReactionNetwork(Read("ATP = ADP\nX1 = C00031\nX2 = X1\n"), Glycolysis);

        Assert.Equal(["C10H15N5O10P2 C10H16N5O13P3"], Pairs(network, Glycolysis));
        Assert.Equal(["X1", "X2"], network.Unmatched);
    }

    [DataTheory]
    [InlineData("kegg", 5)]
    [InlineData("built-in", 25)]
    public void SbmlModel_FindsItsSpeciesByCrossReferenceOrFormula(string library, int maxUnmatched)
    {
        var database = library == "kegg" ? InputFile.Open(SharedData.At("libraries/kegg.tsv.gz")) : DatabaseReader.BuiltIn();
        var candidates = CandidateTable.Of(DatabaseReader.Read(database).Compounds);
        var model = InputFile.Open(SharedData.At("formats/databases/ecoli_core.sbml.xml"));

        var network = new ReactionNetwork(ReactionReader.Read(model), candidates);

        Assert.Contains("Biomass", Assert.Single(model.Warnings), StringComparison.OrdinalIgnoreCase);
        Assert.InRange(network.Unmatched.Length, 0, maxUnmatched);
        Assert.Equal("fumarase", network.Describe(Formula.Parse("C4H6O5"), Formula.Parse("C4H4O4")));
        Assert.DoesNotContain("C3H4O3 C10H16N5O13P3", Pairs(network, candidates));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("C00031\nC00092\n", "line 1")]
    [InlineData("from,to\n", "no reactions")]
    [InlineData("id,equation\n", "no reactions")]
    [InlineData("from,to\nC00031,C00092\nC00031,\n", "line 3")]
    [InlineData("A -> B\nA -> B -> C\n", "line 2")]
    [InlineData("<html><body/></html>", "not an SBML model")]
    [InlineData("<sbml><model><listOfReactions><reaction id='R'>", "cut off")]
    public void BadFile_IsRefusedWithThePlace(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void Transformations_AreReadWithSigns_AndABadOneNamesItsLine()
    {
        var read = TransformationReader.Read(File("name,change\nloss,-H2O\n,+NH3 -O\n"));

        Assert.Equal([("loss", "H-2O-1"), ("+NH3 -O", "H3NO-1")], read.Select(rule => (rule.Name, rule.Change.ToString())));
        Assert.Contains(
            "line 2",
            Assert.Throws<InputException>(() => TransformationReader.Read(File("name,change\nwater,18.01\n"))).Message
        );
    }

    private static InputFile File(string text) => new("reactions.txt", Encoding.UTF8.GetBytes(text));

    private static List<Reaction> Read(string text) => ReactionReader.Read(File(text));

    private static string[] Pairs(ReactionNetwork network, CandidateTable candidates)
    {
        var formulas = candidates.Formulas;
        var connections = network.Connect(formulas);
        string[] pairs =
        [
            .. formulas.SelectMany((formula, f) => connections[f].ToArray().Where(g => g > f).Select(g => $"{formula} {formulas[g]}")),
        ];
        Assert.Equal(pairs.Length, network.CountPairsAsync(formulas, runner: null).Result);
        return pairs;
    }
}
