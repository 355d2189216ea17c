using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;

namespace Ionweave.Tests.Inference.Data;

public class CandidateTests
{
    [Fact]
    public void Isomers_ComeCommonestFirst_InAnyOrderOfTheDatabase()
    {
        string[] expected = ["Succinate", "Methylmalonic acid", "Threonolactone", "Erythrono-1,4-lactone"];
        var isomers = Of("C4H6O4", expected);
        var random = new Random(1);
        for (var trial = 0; trial < 10; trial++)
        {
            random.Shuffle(isomers);
            Assert.Equal(expected, Assert.Single(CandidateTable.Of(isomers)).Compounds.Select(compound => compound.Name));
        }
    }

    [Fact]
    public void TheUsersPrior_OutranksTheGrade()
    {
        var isomers = Of("C4H6O4", "Succinic acid", "Methylmalonic acid");
        isomers[1] = isomers[1] with { Prior = 2 };
        Assert.Equal("Methylmalonic acid", CandidateTable.Of(isomers)[0].Compounds[0].Name);
    }

    [Fact]
    public void Lipids_ShowOncePerClass_TheCommonerFirst_AndKeepTheirIds()
    {
        var candidate = CandidateTable.Of(Of("C42H80NO8P", "PE(15:0/22:2(13Z,16Z))", "PC(16:0/18:2(9Z,12Z))", "PC 16:1_18:1"))[0];

        Assert.Equal("PC 34:2; PE 37:2", new CandidateLabels().Names(candidate));
        Assert.Equal("2;3;1", new CandidateLabels().Ids(candidate));
        Assert.Equal("PC 16:1_18:1", candidate.Compounds[1].ListedName);
        Assert.Equal("PE 34:1", CandidateTable.Of(Of("C39H76NO8P", "PC 31:1", "PE 34:1"))[0].Compounds[0].Name);
        Assert.Equal("LPE 18:0", CandidateTable.Of(Of("C23H48NO7P", "LPC 15:0", "LPE 18:0"))[0].Compounds[0].Name);
    }

    [Fact]
    public void ALipidWithALibraryTime_KeepsItsChains() =>
        Assert.Equal("PC 16:0/18:2", (Of("C42H80NO8P", "PC 16:0/18:2")[0] with { RtSeconds = 300 }).Recognised().Name);

    /// <summary>The expected times of a decoy check are copied by position.</summary>
    [Fact]
    public void Twins_KeepTheOrderOfTheirOriginals()
    {
        var originals = CandidateTable.Of(Of("C42H80NO8P", "X", "PE 37:2", "PC(16:0/18:2)", "PE-NMe 36:2"))[0].Compounds;
        var twins = CandidateTable.Of(originals.Select(compound => compound with { Formula = Formula.Parse("C41H76NO9P") }))[0].Compounds;
        Assert.Equal(originals.Select(compound => compound.Id), twins.Select(compound => compound.Id));
    }

    private static Compound[] Of(string formula, params string[] names) =>
        [.. names.Select((name, i) => new Compound($"{i + 1}", name, Formula.Parse(formula)))];
}
