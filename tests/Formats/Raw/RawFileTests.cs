using System.Security.Cryptography;
using System.Text;
using Ionweave.Formats;
using Ionweave.Formats.Raw;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Raw;

public sealed class RawFileTests : IDisposable
{
    private static readonly string Small = RawText.Run(RawText.Spectrum(30, [200, 100], [5, 7]), RawText.Spectrum(31, [], []));

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [DataTheory]
    [InlineData("raw", "facts.tsv")]
    [InlineData("raw/encodings", "expected.tsv")]
    public void EveryReferenceFile_GivesItsCountsAndSums(string folder, string facts)
    {
        var rows = SharedData.Rows(SharedData.At($"{folder}/{facts}"));
        Assert.True(rows.Count > 10);
        foreach (var row in rows)
        {
            var path = SharedData.At($"{folder}/{row["file"]}");
            var sumMz = 0.0;
            var run = RawFile.Read(path, spectrum => sumMz += spectrum.Mz.ToArray().Sum());
            Assert.True(RawFormat.IsRaw(path));
            Assert.Equal(
                (
                    row["file"],
                    row["ms1"],
                    row["ms1_positive"],
                    row["ms1_negative"],
                    row["msn"],
                    row["points"],
                    row["declared"] == "profile"
                ),
                (
                    row["file"],
                    $"{run.Ms1Spectra}",
                    $"{run.PositiveSpectra}",
                    $"{run.NegativeSpectra}",
                    $"{run.OtherSpectra}",
                    $"{run.Points}",
                    run.ProfileSpectra > 0
                )
            );
            Assert.Equal(row.Number("sum_intensity"), run.SumIntensity, 0.1);
            Assert.Equal(row.Number("sum_mz"), sumMz, 1e-3);
            Assert.Equal(row.Number("rt_first_s"), run.FirstRtSeconds, 0.006);
            Assert.Equal(row.Number("rt_last_s"), run.LastRtSeconds, 0.006);
            Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))), run.Source.Sha256);
        }
    }

    [Theory]
    [InlineData("\"", "'")]
    [InlineData("=\"", " = \"")]
    [InlineData("<run>", "<!-- <spectrum> --><?note a > b?><run id=\"a > b\">")]
    [InlineData("spectrum ", "ms:spectrum ")]
    [InlineData("<binary>", "<binary>&#13;\n  ")]
    [InlineData("<binary></binary>", "<binary/>")]
    [InlineData("<binary>AAAAAAAAFEAAAAAAAAAcQA==", "<binary><![CDATA[AAAAAAAAFEAAAAAAAAAcQA==]]>")]
    [InlineData("\"31\" unitAccession=\"UO:0000010\"", "\"0.51666666666666667\" unitName=\"minute\"")]
    public void OtherSpellingsOfTheXml_ReadTheSame(string usual, string other)
    {
        Assert.Contains(usual, Small);
        AssertIsSmall(space.Write("run.mzML", Small.Replace(usual, other)));
    }

    [Fact]
    public void Utf16_ReadsTheSame()
    {
        File.WriteAllText(space.At("wide"), Small, Encoding.Unicode);
        AssertIsSmall(space.At("wide"));
    }

    [Fact]
    public void ParameterGroups_StandForTheirTerms()
    {
        var level = RawText.Term(1000511, "value=\"1\"");
        var type = RawText.Term(1000523);
        var groups =
            $"<referenceableParamGroup id='a'>{level}</referenceableParamGroup>"
            + $"<referenceableParamGroup id='b'>{type}</referenceableParamGroup>";
        var text = Small.Replace(level, "<referenceableParamGroupRef ref='a'/>").Replace(type, "<referenceableParamGroupRef ref='b'/>");
        AssertIsSmall(space.Write("run.mzML", text.Replace("<run>", groups + "<run>")));
        Assert.Contains("group \"a\" is not defined", Refusal(text));
    }

    [Fact]
    public void NestedMzxmlScans_AreToldApart() =>
        AssertIsSmall(
            space.Write(
                "run.mzXML",
                """
                <mzXML><msRun><scan msLevel="1" peaksCount="2" retentionTime="PT0.5M"><peaks precision="32">Q0gAAECgAABCyAAAQOAAAA==</peaks>
                <scan msLevel="2" peaksCount="1" retentionTime="PT30.5S"><peaks precision="32">Q0gAAECgAAA=</peaks></scan></scan>
                <scan msLevel="1" peaksCount="0" retentionTime="PT0M31S"><peaks precision="32">AAAAAAAAAAA=</peaks></scan></msRun></mzXML>
                """
            )
        );

    [Fact]
    public void ArraysLongerThanTheBuffer_AreReadWhole()
    {
        var values = Enumerable.Range(1, 100_000).Select(value => (double)value).ToArray();
        var run = RawFile.Read(
            space.Write("long.mzML", RawText.Run(RawText.Spectrum(1, values, values), RawText.Spectrum(2, values, values, zlib: true)))
        );
        Assert.Equal(2 * values.Sum(), run.SumIntensity);
    }

    [Theory]
    [InlineData("<mzML>", "<!DOCTYPE mzML [<!ENTITY x \"y\">]><mzML>", "line 2: the file declares a DTD")]
    [InlineData("Length=\"2\"", "Length=\"3\"", "line 5: an array holds fewer values")]
    [InlineData("Length=\"2\"", "Length=\"2000000000\"", "the limit is 10,000,000")]
    [InlineData("<binary>AAAA", "<binary>A*AA", "not valid base64")]
    [InlineData("</scan>", "</scam>", "\"scam\" does not match")]
    [InlineData("MS:1000576\"", "MS:1003780\" name=\"zstd compression\"", "other than zlib or numpress")]
    [InlineData("MS:1000576", "MS:1000574", "zlib data of an array is corrupt")]
    [InlineData("MS:1000016", "MS:1000017", "no retention time")]
    [InlineData("MS:1000515", "MS:1000517", "no intensity array")]
    [InlineData("mzML>", "html>", "neither mzML nor mzXML")]
    public void Faults_AreNamed(string sound, string faulty, string message) =>
        Assert.Contains(message, Refusal(Small.Replace(sound, faulty)));

    [Fact]
    public void ArrayThatInflatesPastItsLength_IsRefused()
    {
        var bomb = RawText.Run(RawText.Spectrum(1, new double[1_000_000], [1], zlib: true)).Replace("Length=\"1000000\"", "Length=\"1\"");
        Assert.Contains("inflates past its declared length", Refusal(bomb));
    }

    [Fact]
    public void DeepNesting_IsRefused() => Assert.Contains("limit of 64", Refusal("<mzML>" + string.Concat(Enumerable.Repeat("<a>", 100))));

    [Fact]
    public void FileCutAnywhere_IsCalledTruncated()
    {
        for (var length = 1; length < Small.Length - 1; length += 7)
            Assert.Contains("truncated", Refusal(Small[..length]));
    }

    [DataTheory]
    [InlineData("f64-gz.mzML.gz")]
    [InlineData("f32-zlib.mzXML")]
    [InlineData("numpress-linear-pic.mzML")]
    public void RandomDamage_GivesAResultOrAMessage_NeverACrash(string name)
    {
        var sound = File.ReadAllBytes(SharedData.At($"raw/encodings/{name}"));
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 60; trial++)
        {
            var bytes = trial == 0 ? sound[..^200] : sound.ToArray();
            bytes[random.Next(bytes.Length)] = (byte)"<>\"A/9\0"[trial % 7];
            File.WriteAllBytes(space.At(name), bytes);
            var error = Record.Exception(() => RawFile.Read(space.At(name)));
            Assert.True(error is InputException || (error is null && trial > 0), error?.ToString());
            refused += error is null ? 0 : 1;
        }

        Assert.True(refused > 20);
    }

    [Fact]
    public void VendorFormats_AreNamedWithTheirCure()
    {
        File.WriteAllBytes(space.At("run.bin"), [0x01, 0xA1, .. Encoding.Unicode.GetBytes("Finnigan")]);
        Directory.CreateDirectory(space.At("run.d"));
        foreach (var (name, vendor) in new[] { ("run.bin", "Thermo"), ("run.d", "Agilent") })
        {
            Assert.True(RawFormat.IsRaw(space.At(name)));
            Assert.Matches($"{vendor}.*msconvert", Assert.Throws<InputException>(() => RawFile.Read(space.At(name))).Message);
        }

        Assert.False(RawFormat.IsRaw(space.Write("table.raw", "mz,rt,a.mzML\n")));
    }

    private static void AssertIsSmall(string path)
    {
        var run = RawFile.Read(path);
        Assert.Equal(
            (2, 2, 12, 30, 31),
            (run.Ms1Spectra, run.Points, run.SumIntensity, run.FirstRtSeconds, Math.Round(run.LastRtSeconds, 9))
        );
    }

    private string Refusal(string text) => Assert.Throws<InputException>(() => RawFile.Read(space.Write("bad.mzML", text))).Message;
}
