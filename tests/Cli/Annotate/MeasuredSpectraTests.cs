using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class MeasuredSpectraTests : IDisposable
{
    private const string Table = "id,mz,rt_seconds,a\n=1,150.0583,100,9000\n2,182.0812,300,8000\n3,205.0972,500,7000\n";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [DataTheory]
    [InlineData("mzmine4-gnps", "table.csv", "spectra.mgf", "positive", 30, 30)]
    [InlineData("mzmine3-sirius", "table.csv", "spectra.mgf", "positive", 23, 11)]
    [InlineData("msdial-gnps", "table.txt", "spectra.mgf", "negative", 30, 30)]
    [InlineData("msdial5-msp", "table.txt", "spectra.msp", "negative", 29, 29)]
    [InlineData("xcms-gnps", "table.txt", "spectra.mgf", "positive", 7, 7)]
    public async Task PeakPickersExports_LinkById(string folder, string table, string spectra, string polarity, int linked, int features)
    {
        var at = SharedData.At($"formats/msms/{folder}");

        var outcome = await space.RunAsync(
            "annotate",
            $"{at}/{table}",
            "--polarity",
            polarity,
            "--spectra",
            $"{at}/{spectra}",
            "--model",
            "mass"
        );

        var found = outcome.Run["spectra"];
        Assert.Equal(
            (linked, 0, features),
            ((int)found["sources"].AsArray()[^1]["linked_by_id"], (int)found["unlinked"], (int)found["features"])
        );
    }

    [Fact]
    public async Task Run_CountsWhatLinks_AndWeighsIt()
    {
        var spectra = Mgf("FEATURE_ID==1\nPEPMASS=150.0583", "PEPMASS=182.0812\nRTINSECONDS=302", "PEPMASS=400\nRTINSECONDS=300");

        var outcome = await space.RunAsync(Annotate(spectra));

        Assert.Contains("1 link by id, 1 by m/z and time", outcome.Messages);
        Assert.Contains("2 linked to 2 features; 1 link to nothing", outcome.Messages);
        Assert.Contains(outcome.Rows("instances.tsv"), row => row.Number("evidence_spectra") != 0);
    }

    [Theory]
    [InlineData("PEPMASS=150.0583\nRTINSECONDS=100\nIONMODE=negative", "holds spectra of negative mode")]
    [InlineData("PEPMASS=148.0438\nRTINSECONDS=100", "seems to hold spectra of negative mode")]
    [InlineData("PEPMASS=150.0583\nRTINSECONDS=400", "another chromatography")]
    [InlineData("FEATURE_ID=2\nPEPMASS=333.1\nRTINSECONDS=300", "another study")]
    [InlineData("PEPMASS=150.0583", "--spectral-library")]
    public async Task SpectraOfSomethingElse_AreRefusedWithTheCause(string fields, string cause)
    {
        var outcome = await space.TryAsync(Annotate(Mgf(fields)));

        Assert.Equal(2, outcome.Status);
        Assert.Contains(cause, outcome.Messages);
    }

    [Fact]
    public async Task InBothModes_EachFileGoesToItsOwn()
    {
        var negative = space.Write("negative.csv", "id,mz,rt_seconds,a\n1,148.0438,100,9000\n2,180.0666,300,8000\n");
        var unstated = space.Write("unstated.mgf", Mgf("PEPMASS=148.0438\nRTINSECONDS=100", "PEPMASS=180.0666\nRTINSECONDS=300"));
        var stated = space.Write("stated.mgf", Mgf("PEPMASS=205.0972\nRTINSECONDS=500\nIONMODE=positive"));

        var outcome = await space.RunAsync(
            "annotate",
            "--positive",
            space.Write("t.csv", Table),
            "--negative",
            negative,
            "--spectra",
            unstated,
            "--spectra",
            stated
        );

        var modes = outcome.Run["modes"];
        Assert.Equal((1, 2), ((int)modes["positive"]["spectra"]["linked"], (int)modes["negative"]["spectra"]["linked"]));
        Assert.DoesNotContain("not used", outcome.Messages);
    }

    [Fact]
    public async Task AlignedRuns_KeepTheSpectraOfTheirColumns()
    {
        const string Run = "mz\trt_seconds\tMSMS spectrum\theight\n150.0583\t100\t61.0106 5;104.0528 9\t9000\n182.0812\t300\t\t8000\n";

        var outcome = await space.RunAsync(
            "annotate",
            space.Write("a.txt", Run),
            space.Write("b.txt", Run.Replace("9000", "9100")),
            "--polarity",
            "positive"
        );

        Assert.Contains("2 linked to 1 feature;", outcome.Messages);
    }

    private static string Mgf(params string[] fields) =>
        string.Concat(fields.Select(own => $"BEGIN IONS\n{own}\n61.0106 5\n104.0528 9\nEND IONS\n"));

    private string[] Annotate(string spectra) =>
        ["annotate", space.Write("t.csv", Table), "--polarity", "positive", "--spectra", space.Write("s.mgf", spectra)];
}
