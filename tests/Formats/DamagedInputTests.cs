using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using CsCheck;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats;

public class DamagedInputTests
{
    private static readonly byte[] Troublesome = [0, 255, .. "\t\n\r \"#-+,.;eE019<>/&[]*:"u8];

    [Fact]
    public void DamagedFeatureFile_IsReadOrRefused() =>
        Assert.All(SampleFiles.Features.Select(Encoding.UTF8.GetBytes).Append(SampleFiles.Workbook(SampleFiles.Features[1])), sound =>
            Damage(sound, file =>
            {
                var table = FeatureReader.Read(file).Table;
                Assert.Equal(table.Count * table.Samples.Length, table.Intensities.Length);
                Assert.All(table.Mz, mz => Assert.InRange(mz, FeatureReader.MinMz, FeatureReader.MaxMz));
                Assert.All(table.Intensities, intensity => Assert.InRange(intensity, 0, float.MaxValue));
            })
        );

    [Fact]
    public void DamagedDatabase_IsReadOrRefused() =>
        Assert.All(
            SampleFiles.Databases.Select(Encoding.UTF8.GetBytes).Append(SampleFiles.Zip(("db.csv", SampleFiles.Databases[0]))),
            sound =>
                Damage(sound, file =>
                    Assert.All(DatabaseReader.Read(file).Compounds, compound => Assert.False(compound.Formula.HasNegativeCount))
                )
        );

    [Fact]
    public void InputPastALimit_IsRefusedByName()
    {
        AssertRefused(
            "limit of 100",
            Encoding.UTF8.GetBytes("<peakml>" + string.Concat(Enumerable.Repeat("<peak><peaks>", XmlInput.MaxDepth)))
        );
        AssertRefused(
            "line 2: the row is longer",
            Encoding.UTF8.GetBytes("mz,rt\n" + new string('1', CheckedStream.MaxLineCharacters + 1))
        );
        AssertRefused("200,000 columns", Encoding.UTF8.GetBytes(new string(',', HeaderSearch.MaxColumns)));
        AssertRefused("200 times its size", SampleFiles.Zip(("t.csv", new string('\n', CheckedStream.AlwaysAllowedBytes + 1))));
        AssertRefused("2,000,000 empty rows", Encoding.UTF8.GetBytes("mz,rt\n" + new string('\n', DelimitedTable.MaxEmptyRows + 1)));
        AssertRefused("archive of 2 files", SampleFiles.Zip(("a.csv", "x"), ("b.csv", "x")));
    }

    [Fact]
    public void Gzip_IsRefusedByWhatHasBeenUnpacked_HoweverLargeTheRest()
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(new byte[CheckedStream.AlwaysAllowedBytes + (1 << 20)]);
            gzip.Write(RandomNumberGenerator.GetBytes(1 << 20));
        }

        AssertRefused("200 times its size", packed.ToArray());
    }

    [DataFact]
    public void WorkbookThatRepeatsOneLongText_IsRefused() =>
        AssertRefused("200 times its size", File.ReadAllBytes(SharedData.At("cases/input/slow-refusals/shared.xlsx")));

    [Fact]
    public void XmlEntity_IsNeverExpanded()
    {
        using var space = new Workspace();
        var target = new Uri(space.Write("mass.txt", "181.07"));
        foreach (var entity in new[] { "'181.07'", $"SYSTEM '{target}'" })
        {
            AssertRefused(
                "undeclared entity",
                Encoding.UTF8.GetBytes($"<!DOCTYPE peakml [<!ENTITY m {entity}>]><peakml><peak><mass>&m;</mass></peak></peakml>")
            );
        }
    }

    [Fact]
    public void CutOffXml_IsRefusedAtItsLine() =>
        AssertRefused("line 7: the XML is damaged or cut off", Encoding.UTF8.GetBytes(SampleFiles.FeatureXml[..^5]));

    private static void AssertRefused(string message, byte[] bytes) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => FeatureReader.Read(new InputFile("t", bytes))).Message);

    /// <summary>Overwrites, inserts, deletes and cuts off.</summary>
    private static void Damage(byte[] sound, Action<InputFile> read)
    {
        read(new InputFile("t", sound));
        Gen.Select(Gen.Int[0, 9], Gen.Int[0, sound.Length - 1], Seeded.OneOf(Troublesome))
            .Array[1, 3]
            .ForAll(250, edits =>
            {
                var bytes = sound;
                foreach (var (kind, place, value) in edits)
                {
                    var before = bytes.Take(place);
                    var after = bytes.Skip(place);
                    bytes = kind switch
                    {
                        0 => [.. before],
                        < 3 => [.. before, .. after.Skip(1)],
                        < 6 => [.. before, value, .. after],
                        _ => [.. before, value, .. after.Skip(1)],
                    };
                }

                var error = Record.Exception(() => read(new InputFile("t", bytes)));
                Assert.True(error is null or InputException, $"{error}\n{Convert.ToHexString(bytes)}");
            });
    }
}
