using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Tests.Inference.Data;

/// <summary>The packed tables against plain lists of objects.</summary>
public class CandidateTableTests
{
    private static readonly Formula[] Formulas =
    [
        .. "C6H12O6 C5[12C]H12O6 C4[12C]2H12O6 C200H402 CH4 C2H6Sn ZrO2 C7H8N4O2".Split(' ').Select(Formula.Parse),
    ];

    [Fact]
    public void Formulas_ComeBackAsTheyWere_KeptOrNot()
    {
        Formula[] kinds = [.. Formulas, Formula.Empty, Formulas[0] - Formulas[3], Formulas[4] * 100_000];
        foreach (var count in (int[])[kinds.Length, 150_000])
        {
            Formula[] formulas = [.. Enumerable.Range(0, count).Select(i => kinds[i % kinds.Length])];
            var table = new FormulaTable(FormulaTable.Of(formulas).Packed);
            Assert.True(formulas.SequenceEqual(table));
            Assert.Equal(Array.ConvertAll(formulas, formula => formula.MonoisotopicMass), table.Masses);
        }
    }

    [Fact]
    public void PackedPart_IsFoundWhereTheFormulaWouldBe()
    {
        var table = FormulaTable.Of(Formulas);
        Assert.All(Formulas, whole => Assert.Equal(Formulas.Select(whole.Contains), Formulas.Select((_, i) => table.IsPartOf(i, whole))));
    }

    [Fact]
    public void Compounds_ComeBackAsTheyWere_AfterJoiningAndChanging()
    {
        var compounds = RandomCompounds();
        var table = CompoundTable.Join([CompoundTable.Of(compounds[..100]), new CompoundTable(), CompoundTable.Of(compounds[100..])]);
        for (var i = 0; i < compounds.Length; i += 7)
        {
            compounds[i] = compounds[i] with { Formula = Formulas[0], RtSeconds = double.IsNaN(compounds[i].RtSeconds) ? 5 : double.NaN };
            table[i] = compounds[i];
        }

        Assert.Equal(compounds, table);
        Assert.Equal(compounds.Select(compound => compound.Formula.MonoisotopicMass), table.Masses);
    }

    [Fact]
    public void Candidates_AreTheGroupsOfOneFormula_ByMassAndThenByText()
    {
        var compounds = RandomCompounds();
        var expected = compounds
            .GroupBy(compound => compound.Formula)
            .OrderBy(group => group.Key.MonoisotopicMass)
            .ThenBy(group => group.Key.ToString(), StringComparer.Ordinal)
            .Select(group => Candidate.Of([.. group]))
            .ToArray();

        var candidates = CandidateTable.Of(compounds);

        Assert.Equal(expected.Select(candidate => candidate.Formula), candidates.Formulas);
        Assert.Equal(expected.Select(candidate => candidate.Formula.MonoisotopicMass), candidates.Formulas.Masses);
        Assert.Equal(expected.Select(candidate => candidate.Compounds), candidates.Select(candidate => candidate.Compounds));
        Assert.Equal(expected.Select(candidate => candidate.Compounds.Length), expected.Select((_, i) => candidates.CompoundCount(i)));
        Assert.Equal([Formulas[1], Formulas[7]], candidates.Detailed.Select(candidate => candidate.Formula));
    }

    private static Compound[] RandomCompounds()
    {
        var random = new Random(1);
        return
        [
            .. from i in Enumerable.Range(0, 600)
            let kind = random.Next(Formulas.Length)
            select new Compound($"id{i}", new string('β', random.Next(3) * random.Next(2000)), Formulas[kind])
            {
                InchiKey = i % 3 == 0 ? $"KEY-{i}" : "",
                RtSeconds = kind == 1 && i % 2 == 0 ? i : double.NaN,
                Prior = kind == 7 && i % 5 == 0 ? 3 : 1,
            },
        ];
    }
}
