using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Simulation;

namespace Ionweave.Tests.Inference.Studies.Simulation;

public class SimulatorTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EveryRole_Occurs_AndStandsToItsParentAsItShould(bool isPositive)
    {
        var (table, origins, parents, _, _) = Simulator.Run(5000, 4, isPositive ? Polarity.Positive : Polarity.Negative, 2, []);
        var rows = Enumerable.Range(0, table.Count).ToLookup(row => origins[row]?.Role ?? FeatureRole.None);
        Assert.All(Enum.GetValues<FeatureRole>(), role => Assert.InRange(rows[role].Count(), 25, 2000));
        Assert.All(Enumerable.Range(0, table.Count).Where(row => origins[row]?.Formula is not null), row =>
        {
            if (origins[row].Isotopologue == IsotopeLabel.Monoisotopic)
                Assert.InRange(MzIndex.ErrorPpm(table.Mz[row], Adduct.Parse(origins[row].Adduct).ToMz(Mass(row))), -12, 12);
            if (parents[row] >= 0)
                Assert.Equal(origins[parents[row]].Formula, origins[row].Formula);
        });
        Assert.All(rows[FeatureRole.Duplicate], row => Assert.Equal(table.Mz[parents[row]], table.Mz[row], 0.02));
        Assert.All(rows[FeatureRole.SidePeak], row =>
        {
            Assert.Equal(table.Mz[parents[row]], table.Mz[row], 0.2);
            Assert.True(Height(row) < 0.05 * Height(parents[row]));
        });

        var fragments = rows[FeatureRole.Fragment].Where(row => parents[row] >= 0).ToArray();
        Assert.All(fragments, row => Assert.Equal(table.RtSeconds[parents[row]], table.RtSeconds[row], 12.0));
        Assert.InRange(fragments.Count(row => Height(row) > Height(parents[row])), 0.02 * fragments.Length, 0.25 * fragments.Length);
        Assert.True(fragments.DistinctBy(row => origins[row].Adduct).Count() > 40);
        Assert.Contains(rows[FeatureRole.Cluster], row => parents[row] >= 0);
        Assert.Contains(origins, origin => origin is { IsInDatabase: false, Formula: { } formula } && formula.Count("Br") > 1);

        double Mass(int row) => origins[row].Formula.MonoisotopicMass;

        double Height(int row) => table.IntensitiesOf(row).ToArray().Sum();
    }
}
