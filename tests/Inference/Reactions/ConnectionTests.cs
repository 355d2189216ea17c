using Ionweave.Chemistry;
using Ionweave.Inference.Reactions;

namespace Ionweave.Tests.Inference.Reactions;

public class ConnectionTests
{
    [Fact]
    public void Hashing_FindsWhatTryingAllPairsFinds()
    {
        Formula[] formulas = [.. new FormulaEnumerator(ElementBounds.Parse("C9H20N2O7P1S1")).Between(120, 200).Where((_, i) => i % 5 == 0)];
        var changes = Transformation.Common.SelectMany(rule => new[] { rule.Change, rule.Change * -1 }).ToHashSet();

        var connections = new TransformationRules(Transformation.Common).Connect(formulas);

        Assert.True(connections.PairCount > 500);
        for (var f = 0; f < formulas.Length; f++)
        {
            var expected = Enumerable.Range(0, formulas.Length).Where(g => changes.Contains(formulas[g] - formulas[f]));
            Assert.Equal(expected, connections[f].ToArray());
        }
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
