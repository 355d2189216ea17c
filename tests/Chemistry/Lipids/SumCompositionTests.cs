using Ionweave.Chemistry;
using Ionweave.Chemistry.Lipids;

namespace Ionweave.Tests.Chemistry.Lipids;

public class SumCompositionTests
{
    [Theory]
    [InlineData("PC(16:0/18:2(9Z,12Z))", "C42H80NO8P", "PC 34:2")]
    [InlineData("PC 34:2|PC 16:0_18:2", "C42H80NO8P", "PC 34:2")]
    [InlineData("PC34:2", "C42H80NO8P", "PC 34:2")]
    [InlineData("PE(15:0/22:2(13Z,16Z))", "C42H80NO8P", "PE 37:2")]
    [InlineData("PC(P-16:0/18:1(9Z))", "C42H82NO7P", "PC O-34:2")]
    [InlineData("PC(o-16:0/18:2(9Z,12Z))", "C42H82NO7P", "PC O-34:2")]
    [InlineData("PC(18:1(9Z)/dm16:0)", "C42H82NO7P", "PC O-34:2")]
    [InlineData("PC 34:2e", "C42H82NO7P", "PC O-34:2")]
    [InlineData("PE(18:0p/20:4)", "C43H78NO7P", "PE O-38:5")]
    [InlineData("PC(16:0/0:0)", "C24H50NO7P", "LPC 16:0")]
    [InlineData("LysoPC(P-16:0)", "C24H50NO6P", "LPC O-16:1")]
    [InlineData("LPI 18:0", "C27H53O12P", "LPI 18:0")]
    [InlineData("PG(18:1(9Z)/0:0)", "C24H47O9P", "LPG 18:1")]
    [InlineData("PS(18:0/0:0)", "C24H48NO9P", "LPS 18:0")]
    [InlineData("PC(16:0/18:2(10E,12Z)(9OH))", "C42H80NO9P", "PC 34:2;O")]
    [InlineData("DG(14:0/0:0/14:1n5)", "C31H58O5", "DG 28:1")]
    [InlineData("TG(16:0/16:0/18:0)[iso3]", "C53H102O6", "TG 50:0")]
    [InlineData("MGDG 18:3_18:3", "C45H74O10", "MGDG 36:6")]
    [InlineData("SM(d18:1/16:0)", "C39H79N2O6P", "SM 34:1;O2")]
    [InlineData("SM 18:1;2O/16:0", "C39H79N2O6P", "SM 34:1;O2")]
    [InlineData("Cer-NS d34:1", "C34H67NO3", "Cer 34:1;O2")]
    [InlineData("Cer(t18:0/16:0)", "C34H69NO4", "Cer 34:0;O3")]
    [InlineData("Glucosylceramide (d18:1/9Z-18:1)", "C42H79NO8", "HexCer 36:2;O2")]
    [InlineData("PIP2(16:0/16:0)", "C41H81O19P3", "PIP2 32:0")]
    [InlineData("PC(16:0/18:1)", "C42H80NO8P", null)]
    [InlineData("PC(15:0/18:1(d7))", "C41H73D7NO8P", null)]
    [InlineData("Cryptoxanthin 5,6:5',8'-diepoxide", "C40H56O3", null)]
    [InlineData("PC 99999999999:99999999999", "C42H80NO8P", null)]
    public void AName_IsReadAsItsSum_IfTheFormulaAgrees(string name, string formula, string sum) =>
        Assert.Equal(sum, SumComposition.Of(name, Formula.Parse(formula))?.ToString());

    [Fact]
    public void EveryCommonLipid_IsReadBackFromItsName() =>
        Assert.All(CommonLipids.Grades.Keys, lipid => Assert.Equal(lipid, SumComposition.Of(lipid.ToString(), lipid.ToFormula())));
}
