using Ionweave.Chemistry;
using Ionweave.Formats.Databases;

namespace Ionweave.Tests.Inference.Models.Network;

public class EnumerationTests
{
    [Theory]
    [InlineData(180.06, 180.07)]
    [InlineData(150, 152)]
    [InlineData(0, 60)]
    public void Enumerator_FindsWhatNestedLoopsFind(double low, double high)
    {
        var all =
            from c in Enumerable.Range(2, 9)
            from h in Enumerable.Range(0, 21)
            from n in Enumerable.Range(0, 4)
            from o in Enumerable.Range(1, 6)
            from cl in Enumerable.Range(0, 2)
            select Formula.Parse($"C{c}H{h}N{n}O{o}Cl{cl}");
        var expected = all.Where(f => f.MonoisotopicMass >= low && f.MonoisotopicMass <= high && Plausibility.Accepts(f)).ToList();

        var found = new FormulaEnumerator(ElementBounds.Parse("C2-10, H20, N3, O1-6, Cl1")).Between(low, high);

        Assert.NotEmpty(expected);
        Assert.Equal(expected.Select(f => f.ToString()).Order(), found.Select(f => f.ToString()).Order());
    }

    [Theory]
    [InlineData("C6H12O6", true, true)]
    [InlineData("C10H16N5O13P3", false, true)]
    [InlineData("C6H13O6", false, false)]
    [InlineData("C6H16O6", false, false)]
    [InlineData("C30H2", false, false)]
    [InlineData("C20H31N5O10P3S3", false, false)]
    public void Rules_RefuseRadicalsAndOddRatios(string formula, bool isCommon, bool isExtended)
    {
        Assert.Equal(isCommon, Plausibility.Accepts(Formula.Parse(formula), RatioRange.Common));
        Assert.Equal(isExtended, Plausibility.Accepts(Formula.Parse(formula)));
    }

    [Fact]
    public void Rules_KeepNearlyAllCommonMetabolites()
    {
        var compounds = DatabaseReader.Read(DatabaseReader.BuiltIn()).Compounds;
        Assert.True(compounds.Count(compound => Plausibility.Accepts(compound.Formula)) > 0.97 * compounds.Count);
    }

    [Theory]
    [InlineData("CHNOPS")]
    [InlineData("C10")]
    [InlineData("C9-3 H20")]
    [InlineData("C10 H20 Fe1")]
    [InlineData("C10 H20 C5")]
    [InlineData("C10 H20 N500 O500 S500")]
    public void BadBounds_AreRefused(string written) => Assert.Throws<FormatException>(() => ElementBounds.Parse(written));
}
