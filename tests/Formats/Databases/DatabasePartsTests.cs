using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Text;
using Ionweave.Tests.Support;
using Newtonsoft.Json;

namespace Ionweave.Tests.Formats.Databases;

public class DatabasePartsTests
{
    private const int Records = 120;

    private static readonly DatabaseSettings Settings = new()
    {
        TakesNamedIons = true,
        Polarity = Polarity.Positive,
        Descriptors = ["logp"],
    };

    public static TheoryData<string> Kinds => [.. Texts.Keys];

    private static Dictionary<string, string> Texts { get; } =
        new()
        {
            ["plain"] = Table("id\tname\tformula", i => $"M{i}\tname {i}\t{FormulaOf(i)}"),
            ["no ids, after a title, with CRLF"] = Table("My list\n\nname,formula", i => $"\"a, {i}\",{FormulaOf(i)}")
                .Replace("\n", "\r\n"),
            ["comments, blank lines and skipped rows"] = Table("id;name;formula", i => i % 7 == 0 ? "\n# note"
                : i % 11 == 0 ? $"M{i};bad;C6H("
                : $"M{i};x hydrate;{FormulaOf(i)}.HCl"),
            ["times in minutes, priors, descriptors and named ions"] = Table("id,name,formula,rt,prior,logp,mz", i =>
                i % 9 == 0
                    ? $"M{i},ion {i},,{i / 10.0},,,{100 + i}"
                    : $"M{i},n,{FormulaOf(i)},{i / 10.0},{i % 3},{-i},{(i % 50 == 1 ? "77" : "")}"
            ),
            ["formulas of ions"] = Table("id,name,formula,adduct", i => $"M{i},n{i},C{i + 2}H{(2 * i) + 7}O2,[M+H]+"),
            ["Windows-1252 in a late part"] = Table("id\tname\tformula", i => $"M{i}\t{(i > 100 ? "caf\u00e9" : "tea")}\t{FormulaOf(i)}"),
            ["SD file with a late tag"] = string.Concat(
                Enumerable
                    .Range(0, Records)
                    .Select(i =>
                        $"\n\n\nM  END\n> <FORMULA>\n{(i % 13 == 0 ? "?" : FormulaOf(i))}\n\n{(i > 90 ? "> <NAME>\nlate\n\n" : "")}$$$$\n"
                    )
            ),
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Parts_GiveWhatOnePieceDoes_WhereverTheyAreCut(string kind)
    {
        var whole = FileOf(Texts[kind]);
        var expected = Describe(DatabaseReader.Read(whole, "db1:", Settings), whole);
        foreach (var partBytes in (int[])[97, 128, 301])
        {
            var file = FileOf(Texts[kind]);
            var tasks = new WiredTasks();
            Assert.Equal(expected, Describe(DatabaseParts.TryRead(file, "db1:", Settings, tasks, partBytes), file));
            Assert.True(tasks.Count >= 4);
        }
    }

    [Theory]
    [InlineData("id,name,formula", "M{0},\"a name\non\nmany\nlines\",CH4")]
    [InlineData("name,formula", "n{0},CH4\n")]
    [InlineData("id,name,formula,prior", "M{0},n,CH4,high")]
    [InlineData("name,formula", "row{0},n,CH4")]
    [InlineData("title\rid,formula", "M{0},CH4")]
    public void DoubtOrFault_LeavesTheFileToBeReadInOnePiece(string header, string row)
    {
        var file = FileOf(Table(header, i => row.Replace("{0}", $"{i}")));

        Assert.Null(DatabaseParts.TryRead(file, "", Settings, new WiredTasks(), 101));

        Assert.Empty(file.Warnings.Concat(file.Notes));
    }

    [Fact]
    public void TooManyEmptyRowsInAll_AndMarksInsideAnSdFile_LeaveItToBeReadInOnePiece()
    {
        var empty = FileOf($"id,formula\nA,CH4{new string('\n', DelimitedTable.MaxEmptyRows + 2)}B,CH4");
        var joined = new InputFile(
            "db.sdf",
            Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("\uFEFFa\nM  END\n> <FORMULA>\nCH4\n\n$$$$\n", 50)))
        );

        Assert.Null(DatabaseParts.TryRead(empty, "", Settings, new WiredTasks(), 300_000));
        Assert.Null(DatabaseParts.TryRead(joined, "", Settings, new WiredTasks(), 101));
    }

    [Fact]
    public void IdRepeatedInAnotherPart_IsRefusedWithBothLines()
    {
        var file = FileOf(Table("id\tformula", i => $"M{(i == 100 ? 30 : i)}\t{FormulaOf(i)}"));

        var error = Assert.Throws<InputException>(() => DatabaseParts.TryRead(file, "", Settings, new WiredTasks(), 97));

        Assert.StartsWith("db.txt, line 102: the id \"M30\" is already used on line 32,", error.Message);
    }

    private static string FormulaOf(int record) => $"C{record + 2}H{(2 * record) + 7}NO2";

    private static string Table(string header, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, Records).Select(row).Prepend(header));

    private static InputFile FileOf(string text) => new("db.txt", Encoding.Latin1.GetBytes(text));

    private static string Describe(Database database, InputFile file) =>
        JsonConvert.SerializeObject(
            new
            {
                Compounds = database.Compounds.Select(one =>
                    (one.Id, one.Name, $"{one.Formula}", one.RtSeconds, one.Prior, one.Descriptors)
                ),
                Rest = database with
                {
                    Compounds = new(),
                },
                file.Warnings,
                file.Notes,
            }
        );
}
