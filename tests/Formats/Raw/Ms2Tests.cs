using Ionweave.Chemistry;
using Ionweave.Formats.Raw;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Raw;

public sealed class Ms2Tests
{
    [DataTheory]
    [InlineData("S30657.mzML.gz", 112, 166.0535, 2, 245.43, 0, false, 32)]
    [InlineData("S30657.mzXML.gz", 112, 166.0535, 2, 245.43, 0, false, 32)]
    [InlineData("FK180310_DDApos100.mzML.gz", 245, 757.0170, 1, 240.74, 0.4, true, 4)]
    [InlineData("Blank_129I_1L_pos_20240207-MS3.mzML.gz", 34, 351.0818, 0, 2787.29, 2, true, 244)]
    public void DdaRun_YieldsItsSecondLevelAlone(
        string name,
        int count,
        double precursorMz,
        int charge,
        double rtSeconds,
        double width,
        bool isPositive,
        int points
    )
    {
        var seen = 0;
        RawFile.ReadMs2(SharedData.At($"raw/mixed-scans/{name}"), spectrum =>
        {
            Assert.True(spectrum.PrecursorMz > 50);
            if (seen++ > 0)
                return;
            Assert.Equal(precursorMz, spectrum.PrecursorMz, 1e-4);
            Assert.Equal(rtSeconds, spectrum.RtSeconds, 0.01);
            Assert.Equal(width, spectrum.IsolationWidth, 1e-6);
            Assert.Equal(charge, spectrum.PrecursorCharge);
            Assert.Equal(isPositive ? Polarity.Positive : Polarity.Negative, spectrum.Polarity);
            Assert.Equal(points, spectrum.Count);
        });
        Assert.Equal(count, seen);
    }
}
