using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra;

namespace Ionweave.Tests.Inference.Spectra;

public class LinkingTests
{
    private const int Count = 200;

    private static readonly PeakList AnyPeaks = new([50], [1]);

    // Pairs of isomers, 300 s apart.
    private static readonly Peaks Table = new(
        [.. Enumerable.Range(0, Count).Select(peak => 150 + (peak / 2 * 5.3))],
        [.. Enumerable.Range(0, Count).Select(peak => 100.0 + (peak / 2 * 37 % 500) + (peak % 2 * 300))],
        [.. Enumerable.Range(0, Count).Select(peak => 20 - (0.01 * peak))],
        0,
        []
    );

    [Theory]
    [InlineData(0, 0, 3, 1)]
    [InlineData(22, 0, 3, 1)]
    [InlineData(0, 25, 3, 1)]
    [InlineData(0, 0, 50, 1)]
    [InlineData(0, 0, 3, 60)]
    public void Precursors_FindTheirIsomer_DespiteOffsetsWindowsAndUnits(double ppm, double drift, double scatter, double unit)
    {
        var links = Link(peak =>
            Spectrum("", Table.Mz[peak] * (1 + (ppm * 1e-6)), (Table.RtSeconds[peak] + drift + (scatter * Math.Sin(peak))) / unit)
        );

        Assert.Equal(Enumerable.Range(0, Count), links.PeakOf);
        Assert.Equal(unit, links.TimeFactor);
        Assert.True(links.Belong(2));
    }

    [Fact]
    public void Id_CountsOnlyWhereThePrecursorAgrees()
    {
        var links = Link(peak => Spectrum($"{peak}", Table.Mz[peak] + (peak == 7 ? 0.1 : 0), double.NaN));

        Assert.Equal(Enumerable.Range(0, Count).Select(peak => peak == 7 ? -1 : peak), links.PeakOf);
    }

    [Fact]
    public void ScanNumberThatNamesAnIsomer_IsNoId()
    {
        var links = Link(peak => Spectrum(peak == 0 ? "1" : $"{(peak + 50) % Count}", Table.Mz[peak], Table.RtSeconds[peak]));

        Assert.Equal((0, 0), (links.ById, links.PeakOf[0]));
    }

    [Fact]
    public void SpectraOfAnotherColumnOrMode_DoNotBelong()
    {
        var otherColumn = Link(peak => Spectrum("", Table.Mz[peak], peak * 131 % 900));
        var otherMode = Link(peak => Spectrum("", Table.Mz[peak] - (peak % 4 > 0 ? 2.01455 : 0), Table.RtSeconds[peak]));

        Assert.Equal((false, false, Count), (otherColumn.Belong(1.5), otherColumn.IsOfOtherMode, otherColumn.OfKnownMz));
        Assert.Equal((false, true), (otherMode.Belong(1.5), otherMode.IsOfOtherMode));
    }

    [Fact]
    public void SpectraOfOnePeak_AreSummed()
    {
        var merged = SpectrumMerger.Merge([(3, new([60, 80.001f], [1, 1])), (3, new([70, 80], [2, 3]))], Table, Polarity.Positive, 0);

        Assert.Equal([60, 70, 80.00025], merged.OfPeak[3].Mz, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal([1, 2, 4], merged.OfPeak[3].Intensity);
        Assert.Single(merged.OfPeak, spectrum => spectrum is not null);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-15)]
    public void TablesOffset_LeavesTheFragmentsOnlyIfTheyHaveIt(double ownPpm)
    {
        const double Tropylium = 91.054227;
        var fragments = new PeakList([(float)(Tropylium * (1 + (ownPpm * 1e-6)))], [1]);

        var merged = SpectrumMerger.Merge([.. Enumerable.Range(0, 30).Select(peak => (peak, fragments))], Table, Polarity.Positive, -15);

        Assert.Equal(Tropylium, merged.OfPeak[0].Mz[0], 2e-5);
    }

    private static MeasuredSpectrum Spectrum(string id, double mz, double seconds) => new(id, mz, seconds, null, AnyPeaks);

    private static SpectrumLinks Link(Func<int, MeasuredSpectrum> ofPeak) =>
        new SpectrumLinker(Table, Enumerable.Range(0, Count).ToDictionary(peak => $"{peak}"), 10).Link(
            [.. Enumerable.Range(0, Count).Select(ofPeak)],
            Polarity.Positive
        );
}
