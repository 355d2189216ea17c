using Ionweave.Formats.Features;
using static Ionweave.Tests.Formats.Features.TableText;

namespace Ionweave.Tests.Formats.Features;

public class SampleRulesTests
{
    private static readonly Dictionary<string, Func<int, double>> Values = new()
    {
        ["shuffled ids"] = row => 1 + (row * 7 % Rows),
        ["ids with gaps"] = row => 100 + (row * 31),
        ["lower m/z"] = row => Mz(row) - 0.002,
        ["neutral mass"] = Mass,
        ["start in seconds"] = row => Seconds(row) - 4,
        ["end in minutes"] = row => (Seconds(row) + 4) / 60,
        ["counts"] = row => row % 3,
        ["effects"] = row => ((row % 9) - 4) * 1.3,
        ["constant"] = _ => 9606,
        ["like a sample"] = row => Intensity(row, 3),
    };

    [Theory]
    [InlineData("k", "shuffled ids", "Id")]
    [InlineData("k", "ids with gaps", "Id")]
    [InlineData("k", "lower m/z", "Position")]
    [InlineData("k", "neutral mass", "Position")]
    [InlineData("k", "start in seconds", "Position")]
    [InlineData("k", "end in minutes", "Position")]
    [InlineData("k", "counts", "Count")]
    [InlineData("k", "effects", "Statistic")]
    [InlineData("k", "constant", "Property")]
    [InlineData("Retention Time - Maximum", "like a sample", "Position")]
    [InlineData("p.value (ill vs well)", "like a sample", "Statistic")]
    [InlineData("QC mean", "like a sample", "Summary")]
    public void Column_IsJudgedByItsValuesAndItsName(string name, string values, string reason)
    {
        var file = File(With(name, row => $"{Values[values](row)}"));
        var features = FeatureReader.Read(file);
        Assert.Equal(["a", "b"], features.Table.Samples);
        Assert.Equal(new UnusedColumn(name, Enum.Parse<NoSample>(reason)), Assert.Single(features.UnusedColumns));
        Assert.Contains(name, Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("LIPID")]
    [InlineData("RT_1")]
    [InlineData("VIP_3")]
    [InlineData("time 0")]
    public void SampleWithAMisleadingName_IsKept(string name) =>
        Assert.Equal(["a", "b", name], Read(With(name, row => $"{Intensity(row, 2)}")).Table.Samples);

    [Fact]
    public void StatisticsAlone_AreNoIntensities() =>
        Assert.Empty(Read(Of("m.z,r.t,p,effect", row => $"{Mz(row)},{Seconds(row)},{row / 61.0},{Values["effects"](row)}")).Table.Samples);

    [Fact]
    public void LogarithmsWithGaps_AreNoticed_AndCountsBesideThemAreNoSamples()
    {
        var file = File(
            Of("metabolite_identification,mass_to_charge,retention_time,smallmolecule_abundance_std_error_sub,ill,a,b,c,d,e,f", row =>
                $"x,{Mz(row)},{Seconds(row)},,{row % 4},"
                + string.Join(',', Enumerable.Range(0, 6).Select(s => s == row % 6 || row < 6 ? $"{Math.Log(Intensity(row, s))}" : ""))
            )
        );
        Assert.Equal(["a", "b", "c", "d", "e", "f"], FeatureReader.Read(file).Table.Samples);
        Assert.Contains(file.Warnings, warning => warning.Contains("log-transformed"));
    }

    [Theory]
    [InlineData("PickerID", "{0}7", "17")]
    [InlineData("name", "M{0}", "M1")]
    [InlineData("name", "glucose", "2")]
    public void UniqueIdsOrNames_NameTheFeatures(string column, string format, string second)
    {
        var table = Read(With(column, row => format.Replace("{0}", $"{row}"))).Table;
        Assert.Equal((second, 2), (table.Ids[1], table.Samples.Length));
    }

    [Fact]
    public void EveryColumn_IsUsedOrListed()
    {
        var file = File(With("remark,spare,mode", _ => "fine,,HILIC"));
        Assert.Equal(["remark", "spare", "mode"], FeatureReader.Read(file).UnusedColumns.Select(column => column.Name));
        Assert.Contains("not used: \"remark\", \"spare\", \"mode\"", Assert.Single(file.Notes));
    }

    [Theory]
    [InlineData("mz;rt;a;b\n100.1;2,5;1,250;7\n100.2;3;4,25;1,500\n")]
    [InlineData("mz\trt\ta\tb\n100,1\t2.500\t1.250\t7\n100,2\t3.0\t4.25\t1.5\n")]
    [InlineData("mz\trt\ta\tb\n100.1\t2,500\t1.250\t7\n100.2\t3,000\t4.25\t1,5\n")]
    [InlineData("Sample\t100.1__2.5\t100.2__3\na\t1,250\t4,25\nb\t7\t1,500\n")]
    public void EachColumn_ProvesItsOwnDecimalMark_EvenForEarlierRows(string text)
    {
        var table = Read(text).Table;
        Assert.Equal([1.25f, 7, 4.25f, 1.5f], table.Intensities);
        Assert.Equal([150, 180], table.RtSeconds);
    }
}
