using Ionweave.Chemistry;
using Ionweave.Formats.Databases;

namespace Ionweave.Tests.Chemistry;

public class ContaminantTests
{
    [Theory]
    [InlineData("cyclic siloxane (n = 6)", "[M+H]+", 445.1200)]
    [InlineData("polyethylene glycol (n = 8)", "[M+Na]+", 393.2095)]
    [InlineData("dioctyl phthalate (plasticiser)", "[M+H]+", 391.2843)]
    [InlineData("erucamide (slip agent)", "[M+H]+", 338.3417)]
    [InlineData("tetrabutylammonium (solvent or reagent)", "[M+H]+", 242.2842)]
    [InlineData("alkylbenzenesulfonate detergent (n = 12)", "[M-H]-", 325.1843)]
    public void FamiliarBackgroundIons_HaveTheirMasses(string name, string ion, double mz) =>
        Assert.Equal(mz, Adduct.Parse(ion).ToMz(Contaminants.All.Single(one => one.Name == name).Formula.MonoisotopicMass), 1e-4);

    [Fact]
    public void EachFormula_IsListedOnce_AndThoseOfCommonMetabolitesSaySo()
    {
        Assert.Distinct(Contaminants.All.Select(one => one.Formula));
        Assert.DoesNotContain(Contaminants.All, one => !one.IsAlsoMetabolite && DatabaseReader.CommonFormulas.Contains(one.Formula));
    }
}
