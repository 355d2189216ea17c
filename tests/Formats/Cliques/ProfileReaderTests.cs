using Ionweave.Chemistry;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Tests.Formats.Raw;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Cliques;

public class ProfileReaderTests
{
    private const int Cycles = 30;

    private static readonly double[] Ions = [120.1, 150.1, 420.2, 450.2];

    [Theory]
    [InlineData("declared windows")]
    [InlineData("undeclared windows")]
    [InlineData("drift bins")]
    [InlineData("voltages")]
    [InlineData("whole scans")]
    public void SpectraOfOneCycle_MakeOneScan(string kind)
    {
        using var space = new Workspace();
        var path = space.Write("run.mzML", RawText.Run(Enumerable.Range(0, Cycles).SelectMany(cycle => Spectra(kind, cycle))));
        var (_, run) = ProfileReader.Read(path, [.. Ions.Select(mz => PeakBox.Around(mz, 115, 10))], Polarity.Positive);
        Assert.Equal(Cycles, run.ScanSeconds.Length);
        Assert.All(run.Profiles, profile => Assert.Equal((1000, run.Profiles[0].ScansSeen), (profile.Height, profile.ScansSeen)));
        Assert.InRange(run.Profiles[0].ScansSeen, 9, Cycles);
    }

    private static string[] Spectra(string kind, int cycle)
    {
        var height = 1000 * Math.Exp(-Math.Pow((cycle - 15) / 4.0, 2));
        return kind switch
        {
            "declared windows" => [Part(0, ..2, 1, Window(50, 300)), Part(0.5, 2.., 1, Window(290, 900))],
            "undeclared windows" => [Part(0, ..2, 1, ""), Part(0.5, 2.., 1, "")],
            "drift bins" => [Part(0, .., 0.25, Term(1002476, 1)), Part(0, .., 0.75, Term(1002476, 2))],
            "voltages" => [Part(0, .., 0.25, Term(1001581, -40)), Part(0.5, .., 0.75, Term(1001581, -60))],
            _ => [Part(0, .., 1, Window(100 + cycle, 500))],
        };

        string Part(double delay, Range ions, double share, string terms) =>
            RawText.Spectrum(100 + cycle + delay, Ions[ions], [.. Ions[ions].Select(_ => height * share)], terms);

        static string Window(double low, double high) => Term(1000501, low) + Term(1000500, high);

        static string Term(int accession, double value) => RawText.Term(accession, $"value=\"{value}\"");
    }
}
