using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Spectra;
using Ionweave.Inference.Spectra;
using Ionweave.Tests.Formats.Raw;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Spectra;

public class SpectraReaderTests
{
    [Theory]
    [InlineData("FEATURE_ID=a7\nSCANS=3\nRTINSECONDS=90\nCHARGE=1+", "a7", 90, null)]
    [InlineData("SCANS=3\nRTINMINUTES=1,5\nCHARGE=1+\nION=[M-H]-", "3", 90, Polarity.Negative)]
    [InlineData("TITLE=Unknown|ID=12|MZ=200\nRTINSECONDS=60-120\nCHARGE=0-", "12", 90, null)]
    [InlineData("RT=90 s\nIONMODE=Positive", "", 90, Polarity.Positive)]
    [InlineData("CHARGE=2-", "", double.NaN, Polarity.Negative)]
    internal void Fields_AreReadAsProgramsWriteThem(string fields, string id, double seconds, Polarity? polarity)
    {
        var spectrum = Assert.Single(Read($"BEGIN IONS\nPEPMASS=200.1 5e4\n{fields}\n90 2\n70 0\n60 1\nEND IONS\n", out _));

        Assert.Equal((id, 200.1, seconds, polarity), (spectrum.Id, spectrum.PrecursorMz, spectrum.RtSeconds, spectrum.Polarity));
        Assert.Equal([60, 90], spectrum.Peaks.Mz);
        Assert.Equal([1, 2], spectrum.Peaks.Intensity);
    }

    [Fact]
    public void DamagedSpectrum_IsLeftOutWithItsLine()
    {
        Assert.Single(Read("BEGIN IONS\nPEPMASS=200\n60 1\nEND IONS\nBEGIN IONS\nPEPMASS=300\n60 1\n", out var file));
        Assert.Contains("line 5: a spectrum is damaged", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("mz,rt\n1,2\n", "is no file of spectra")]
    [InlineData("BEGIN IONS\n60 1\nEND IONS\n", "1 without a precursor m/z")]
    [InlineData("BEGIN IONS\nPEPMASS=200\n60 x\nEND IONS\n", "line 3")]
    public void FileWithoutASpectrum_IsRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text, out _)).Message);

    [Fact]
    public void ProfileScans_AreCentroided_AndWideIsolationsLeftOut()
    {
        using var space = new Workspace();
        var spectra = new List<MeasuredSpectrum>();

        var summary = new SpectraReader(spectra.Add).ReadRun(space.Write("run.mzML", RawText.Run(Scan(0.5), Scan(25))));

        Assert.Equal([100.001f], Assert.Single(spectra).Peaks.Mz);
        Assert.Equal(1, summary.LeftOut[NoSpectrum.WideIsolation]);

        static string Scan(double offset)
        {
            var terms = RawText.Term(1000128) + RawText.Term(1000827, "value='200'") + RawText.Term(1000828, $"value='{offset}'");
            return RawText.Spectrum(30, [100, 100.001, 100.002], [6, 10, 6], terms).Replace("value=\"1\"", "value=\"2\"");
        }
    }

    [Fact]
    public void MsDialsColumn_GivesEachRowItsSpectrum()
    {
        var file = File(
            "mz\trt\tMS/MS spectrum\ta\n200.1\t300\t60.1:5 70.1:9\t1\n210.1\t400\tnull\t1\n"
                + "220.1\t500\t80.5 3;90.5 4\t1\n230.1\t600\t60.1:5 7\t1\n"
        );

        var features = FeatureReader.Read(file);

        Assert.Equal(["60.1 70.1", "", "80.5 90.5", ""], features.Spectra.Select(own => string.Join(' ', own.SelectMany(one => one.Mz))));
        Assert.Contains(file.Warnings, warning => warning.Contains("line 5") && warning.Contains("is not a spectrum"));
    }

    private static InputFile File(string text) => new("x", Encoding.UTF8.GetBytes(text));

    private static List<MeasuredSpectrum> Read(string text, out InputFile file)
    {
        var spectra = new List<MeasuredSpectrum>();
        file = File(text);
        new SpectraReader(spectra.Add).Read(file);
        return spectra;
    }
}
