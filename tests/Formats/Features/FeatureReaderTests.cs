using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Features;

public class FeatureReaderTests
{
    private const string Clean = "id,mz,rt,a,b\nF1,181.0707,300.5,1200.5,\nF2,203.0526,301,NA,80\n";

    public static TheoryData<string> SameTable =>
        [
            Clean.Replace("\n", "\r\n"),
            Clean.Replace("\n", "\r"),
            Clean.Replace(',', '\t'),
            Clean.Replace(',', ';').Replace('.', ','),
            "Study 12, liver\n\n" + Clean.Replace("\nF2", "\n,,,,\n\n# note\nF2").TrimEnd(),
            "\"ID\",\"m/z\",\"RT (s)\",\"a\",\"b\"\n\"F1\", 181.0707 ,300.5,\"1,200.5\",\nF2,203.0526,3.01E2,n/a,80\n",
            "\"mz\" \"rt\" \"a\" \"b\"\n\"F1\" 181.0707 300.5 1200.5 NA\n\"F2\" 203.0526 301 NA 80\n",
            "id,mz,\"Retention\ntime\",a,b,name\nLabel,,,ill,well,\nF1,181.0707,300.5,1200.5,,5\"-x\nF2,203.0526,301,NA,80,3\"-y\n",
            "mz\trt\ta\tb\nF1\t181.0707\t300.5\t1200.5\tNA\nF2\t203.0526\t301\tNA\t80\n",
            "mz,rt,a,b,note,\nF1,181.0707,300.5,1200.5,NA,x\nF2,203.0526,301,NA,80,y\n",
            ",,,,,\n,id,mz,rt,a,b\n,F1,181.0707,300.5,1200.5,\n,F2,203.0526,301,NA,80\n",
            "id,remark,mz,rt,a,b,\nF1,fine,181.0707,300.5,1200.5,,\nF2,\"two\nlines\",203.0526,301,0,80,\n",
            "id\tremark\tmz\trt\ta\tb\nF1\t\"a\t\"\"tab\"\"\"\t181.0707\t300.5\t1200.5\t\nF2\t\"two\nlines\"\t203.0526\t301\t0\t80\n",
        ];

    [Theory]
    [MemberData(nameof(SameTable))]
    public void TableAsPeopleSaveIt_ReadsAsTheCleanOne(string text) => AssertIsClean(Encoding.UTF8.GetBytes(text));

    [Fact]
    public void EncodingAndGzip_AreRecognisedByContent()
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            AssertIsClean([.. encoding.GetPreamble(), .. encoding.GetBytes(Clean)]);
            AssertIsClean(Gzip(encoding.GetBytes(Clean)));
        }
    }

    [Fact]
    public void CutOffGzip_IsRefused() =>
        Assert.Contains(
            "incomplete gzip",
            Assert
                .Throws<InputException>(() => FeatureReader.Read(new InputFile("t.gz", Gzip(File.ReadAllBytes(Workspace.Example))[..^100])))
                .Message
        );

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("mz,rt,a\n", "no features")]
    [InlineData("weight,rt,a\n1,2,3\n", "line 1: the table has no m/z column")]
    [InlineData("mz,rt,mz\n100,2,3\n", "two columns")]
    [InlineData("mz,rt,a\n100.1,2,3\n\n12O.08,2,3\n", "line 4: m/z \"12O.08\" is not a number")]
    [InlineData("mz,rt,a\n-100.1,2,3\n", "line 2: m/z \"-100.1\" is not between")]
    [InlineData("mz,rt,a\n100.1,,3\n100.2,2,3\n", "line 2: the retention time is missing")]
    [InlineData("mz,rt,a\n100.1,2,3\n100.2,2,high\n", "line 3: the intensity \"high\"")]
    [InlineData("mz,rt,a\n100.1,2,3\n100.2,2,Inf\n", "line 3: the intensity \"Inf\"")]
    [InlineData("mz\trt\ta\n100.1\t2\t3.5\n100.2\t2\t1,5\n", "line 3: the intensity \"1,5\"")]
    [InlineData("id,mz,rt\nA,100.1,2\nA,100.2,2\n", "line 3: the id \"A\" is already used on line 2")]
    [InlineData("id,mz,rt\nA,100.1,2\nTotal,100.1,2\n", "line 3: this row sums up")]
    [InlineData("mz,rt,a,b\n100.1,2,3,4\n100.2,2,3", "line 3: the row has 3 cells")]
    [InlineData("name,mz,rt\n\"5 x,100.1,2\n3\" y,100.2,2\n", "line 2: a quote is not closed")]
    public void BadTable_IsRefusedAtItsLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("mz,rt\n100.1,12\n", null, 720, false)]
    [InlineData("mz,rt\n100.1,700\n", null, 700, false)]
    [InlineData("mz,rt\n100.1,90\n", null, 5400, true)]
    [InlineData("mz,rt,rtmin,rtmax\n100.1,90,86,95\n", null, 90, false)]
    [InlineData("row m/z,row retention time\n100.1,700\n", null, 700, true)]
    [InlineData("mz,rt\n100.1,12\n", "Seconds", 12, false)]
    [InlineData("mz,rt_seconds\n100.1,12\n", null, 12, false)]
    [InlineData("mz,RT [min]\n100.1,700\n", null, 42_000, true)]
    public void TimeUnit_IsSettledAndDoubtsAreVoiced(string text, string requested, double seconds, bool warns)
    {
        var file = new InputFile("t.csv", Encoding.UTF8.GetBytes(text));
        Assert.Equal(seconds, FeatureReader.Read(file, requested is null ? null : Enum.Parse<TimeUnit>(requested)).Table.RtSeconds[0]);
        Assert.Equal(warns, file.Warnings.Count > 0);
    }

    [Fact]
    public void MeasuresOfOneSample_AreOneSample_AndRowsWithoutIdsAreNumbered()
    {
        var table = Read("mz,rt,into,maxo,intb,sn\n100.1,300,9,3,8,20\n100.2,300,9,4,8,20\n").Table;
        Assert.Equal(["maxo"], table.Samples);
        Assert.Equal(["1", "2"], table.Ids);
    }

    [Theory]
    [InlineData("intensity,padj,VIP", "2000000,0.01,1.7", "", "intensity", "\"padj\", \"VIP\"")]
    [InlineData("a,b,Molecular Weight", "2000000,90000,180.06", "", "a b", "\"Molecular Weight\"")]
    [InlineData("SD,WT", "2000000,90000", "", "WT", "\"SD\"")]
    [InlineData("SD,WT,S2", "2000000,90000,5", "s*", "SD S2", null)]
    [InlineData("Area,Area", "2000000,90000", "", "Area Area", null)]
    public void NumbersThatAreNoSamples_AreSetAsideAloud(string header, string values, string pattern, string samples, string warned)
    {
        var file = new InputFile("t.csv", Encoding.UTF8.GetBytes($"mz,rt,{header}\n100.1,300,{values}\n"));
        Assert.Equal(samples, string.Join(' ', FeatureReader.Read(file, null, pattern == "" ? [] : [pattern]).Table.Samples));
        if (warned is null)
            Assert.Empty(file.Warnings);
        else
            Assert.Contains($"samples: {warned}.", Assert.Single(file.Warnings));
    }

    [Fact]
    public void Bounds_AreInSeconds_AndAbsentWhereTheTableHasNone()
    {
        var bounds = Read("mz,mzmin,mzmax,rt,rtmin,rtmax,a\n100.1,100.0,100.2,5,4.5,NA,900\n").Bounds;
        Assert.Equal((100.0, 100.2, 270, double.NaN), (bounds.MzMin[0], bounds.MzMax[0], bounds.RtMinSeconds[0], bounds.RtMaxSeconds[0]));
        Assert.Null(Read(Clean).Bounds);
    }

    [Theory]
    [InlineData("mz,a\n100.1,3\n", false)]
    [InlineData("mz,rt,a\n100.1,,3\n", false)]
    [InlineData("mz,rt,a\n100.1,0,3\n", true)]
    public void DirectInfusion_HasNoTimes(string text, bool isZero)
    {
        var file = Read(text);
        Assert.Equal(
            (isZero ? GivenTimes.AllZero : GivenTimes.None, 0, 3),
            (file.Times, file.Table.RtSeconds[0], Assert.Single(file.Table.Intensities))
        );
    }

    [Fact]
    public void RowNumbersAndCounts_AreNoSamples()
    {
        var rows = Enumerable.Range(1, 30).Select(n => $"{n},{100.5 + n},{300 + n},{1 + (n % 2)},{n * 1e4},{n * 2e4},{n * 1.5e4}\n");
        Assert.Equal(["a", "b"], Read("no,mz,rt,found in,a,b,QC mean\n" + string.Concat(rows)).Table.Samples);
    }

    [Fact]
    public void TableTooLargeToHold_KeepsEveryIntensityInPlace()
    {
        const int Rows = 1250;
        const int Samples = 1000;
        var text = new StringBuilder($"mz,rt,note,{string.Join(',', Enumerable.Range(0, Samples).Select(s => $"s{s}"))}\n");
        for (var row = 0; row < Rows; row++)
            text.Append("100.5,300,x,").AppendJoin(',', Enumerable.Range(5000 + (row * Samples), Samples)).Append('\n');
        using var space = new Workspace();
        Assert.True(
            FeatureReader
                .Read(InputFile.Open(space.Write("t.csv", text.ToString())))
                .Table.Intensities.SequenceEqual(Enumerable.Range(5000, Rows * Samples).Select(n => (float)n))
        );
    }

    [Fact]
    public void Numbers_ParseAsTheFrameworkParsesThem() =>
        Seeded
            .OneOf("0", "1", "9", "50", "123456789", ".", "e", "E-", "+", "-", "x")
            .Array[1, 6]
            .ForAll(20_000, parts =>
            {
                var text = string.Concat(parts);
                var isNumber =
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var expected) && double.IsFinite(expected);
                foreach (var mark in ".,")
                {
                    Assert.True(isNumber == new NumberStyle(mark).TryParse(text.Replace('.', mark), out var value), text);
                    Assert.True(!isNumber || value == expected, text);
                }
            });

    private static FeatureFile Read(string text) => FeatureReader.Read(new InputFile("t.csv", Encoding.UTF8.GetBytes(text)));

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private static void AssertIsClean(byte[] bytes)
    {
        var table = FeatureReader.Read(new InputFile("t.csv", bytes)).Table;
        Assert.Equal(["F1", "F2"], table.Ids);
        Assert.Equal([181.0707, 203.0526], table.Mz);
        Assert.Equal([300.5, 301], table.RtSeconds);
        Assert.Equal(["a", "b"], table.Samples);
        Assert.Equal([1200.5f, 0, 0, 80], table.Intensities);
    }
}
