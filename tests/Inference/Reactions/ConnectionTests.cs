using Ionweave.Chemistry;
using Ionweave.Inference.Api;
using Ionweave.Inference.Reactions;

namespace Ionweave.Tests.Inference.Reactions;

public class ConnectionTests
{
    [Fact]
    public async Task SearchAndCount_FindWhatTryingAllPairsFinds()
    {
        // A label gives another formula of the very same mass.
        var plain = new FormulaEnumerator(ElementBounds.Parse("C9H20N2O7P1S1")).Between(120, 200).Where((_, i) => i % 5 == 0).ToArray();
        var labelled = plain.Where((_, i) => i % 7 == 0).Select(formula => formula - Formula.Parse("C") + Formula.Parse("[12C]"));
        var formulas = FormulaTable.Of(labelled.Concat(plain).OrderBy(formula => formula.MonoisotopicMass));
        var changes = Transformation.Common.SelectMany(rule => new[] { rule.Change, rule.Change * -1 }).ToHashSet();
        var rules = new TransformationRules(Transformation.Common);

        var connections = rules.Connect(formulas);

        var ends = 0;
        for (var f = 0; f < formulas.Count; f++)
        {
            var expected = Enumerable.Range(0, formulas.Count).Where(g => changes.Contains(formulas[g] - formulas[f])).ToArray();
            Assert.Equal(expected, connections[f].ToArray());
            ends += expected.Length;
        }

        Assert.True(ends > 1000);
        Assert.Equal(ends / 2, await rules.CountPairsAsync(formulas, new ThreadPoolRunner(default)));
    }

    [Fact]
    public void BuiltInTransformations_AreDistinct_AndNamedInBothDirections()
    {
        var rules = new TransformationRules(Transformation.Common);
        var glutamate = Formula.Parse("C5H9NO4");
        var oxoglutarate = Formula.Parse("C5H6O5");

        Assert.Equal(Transformation.Common.Length, rules.Count);
        Assert.Equal("transamination", rules.Describe(glutamate, oxoglutarate));
        Assert.Equal("transamination", rules.Describe(oxoglutarate, glutamate));
    }

    [Theory]
    [InlineData("")]
    [InlineData("H2-H2")]
    [InlineData("C2H-2")]
    [InlineData("18.0106")]
    [InlineData("H2O+")]
    public void ChangeThatIsNoFormula_IsRefused(string written) =>
        Assert.Throws<FormatException>(() => Transformation.ParseChange(written));
}
