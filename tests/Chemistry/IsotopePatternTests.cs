using Ionweave.Chemistry;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Chemistry;

public class IsotopePatternTests
{
    private readonly List<Isotopologue> pattern = [];

    [DataFact]
    public void FineStructure_MatchesIsoSpec()
    {
        var formulas = SharedData.Rows(SharedData.At("oracles/isotopes.tsv")).GroupBy(row => row["formula"]).ToList();
        Assert.Equal(15, formulas.Count);
        foreach (var expected in formulas)
        {
            IsotopePattern.Fill(Formula.Parse(expected.Key), IsotopePattern.Floor, pattern);
            var total = pattern.Sum(peak => peak.RelativeAbundance);
            foreach (var row in expected)
            {
                var mass = row.Number("neutral_mass");
                var probability = row.Number("probability");
                var near = pattern.FindAll(peak => Math.Abs(peak.Mass - mass) <= mass * 1e-7);
                Assert.NotEmpty(near);
                var ours = near.MinBy(peak => Math.Abs((peak.RelativeAbundance / total) - probability));

                // The two tables of abundances differ by about 1% an atom, which adds up in the heavier isotopologues.
                Assert.Equal(probability, ours.RelativeAbundance / total, probability * (probability > 0.01 ? 0.04 : 0.1));
            }

            Assert.All(pattern.Where(peak => peak.RelativeAbundance / total > 1.2e-4), peak =>
                Assert.Contains(expected, row => Math.Abs(row.Number("neutral_mass") - peak.Mass) < peak.Mass * 1e-7)
            );
        }
    }

    [Fact]
    public void Isotopologues_AreNamedByTheirHeavyAtoms()
    {
        IsotopePattern.Fill(Formula.Parse("C10H16S"), 4e-3, pattern);
        Assert.Equal(
            ["M", "13C", "34S", "33S", "13C2", "13C+34S"],
            pattern.OrderByDescending(peak => peak.RelativeAbundance).Select(peak => peak.Label.ToString())
        );
    }

    [Fact]
    public void LabelledAtoms_HaveNoIsotopologues()
    {
        IsotopePattern.Fill(Formula.Parse("[13C]6F6"), IsotopePattern.Floor, pattern);
        Assert.Single(pattern);
    }

    [Fact]
    public void UnresolvedPeaks_MergeAtTheirCentroid()
    {
        IsotopePattern.Fill(Formula.Parse("C5H5N5"), 1e-2, pattern);
        var heavy = pattern.Skip(1).ToArray();
        IsotopePattern.MergeUnresolved(pattern, peakWidth: 0.02);
        Assert.Equal((2, 2, "13C"), (heavy.Length, pattern.Count, pattern[1].Label.ToString()));
        Assert.Equal(heavy.Sum(peak => peak.RelativeAbundance), pattern[1].RelativeAbundance, 1e-12);
        Assert.Equal(heavy.Sum(peak => peak.Mass * peak.RelativeAbundance) / pattern[1].RelativeAbundance, pattern[1].Mass, 1e-9);
    }
}
