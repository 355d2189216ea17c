using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Tests.Formats.Mrm;

public class MeasurementReaderTests
{
    [Theory]
    [InlineData("Precursor Explicit Collision Energy", "20", "20")]
    [InlineData("Transition Note", "pos:mid:F44", "")]
    public void EnergyThatSkylineCleared_ComesFromThePrecursorOrTheNote(string column, string first, string second) =>
        Assert.Equal(["pos:mid:F44", "pos:high:F56"], Read(column, first, second).Transitions.Select(product => product.ToString()));

    [Fact]
    public void WithoutEither_TheColumnsToExportAreNamed() =>
        Assert.Contains("Transition Note", Assert.Throws<InputException>(() => Read("Remark", "", "")).Message);

    private static Observation Read(string column, string first, string second)
    {
        var text =
            $"Precursor Mz,Precursor Charge,Product Mz,Explicit Collision Energy,{column},Area\n"
            + $"90.055,1,44.05,#N/A,{first},900\n90.055,1,56.05,42,{second},0\n";
        var alanine = Formula.Parse("C3H7NO2");
        var precursors = Precursor.Group([new Target("a", "alanine", "", alanine, alanine.MonoisotopicMass, 1, [])], Polarity.Positive);
        return Assert.Single(MeasurementReader.Read(new InputFile("r.csv", Encoding.UTF8.GetBytes(text)), precursors, 0, []));
    }
}
