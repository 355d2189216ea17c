using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Tests.Reports;

public class ExcerptTests
{
    private const int Count = 4000;

    [Fact]
    public void APageThatFits_KeepsEverything()
    {
        var (page, blocks) = Render(1_000_000);
        Assert.DoesNotContain("too large", page);
        Assert.Equal((Count, 2 * Count), ((int)blocks[1]["rowCount"], (int)blocks[2]["rowCount"]));
    }

    [Theory]
    [InlineData(200_000)]
    [InlineData(20_000)]
    public void ALargerOne_KeepsItsFirstRowsWithAllThatIsTheirs_AndSaysSo(int maxBytes)
    {
        var (page, blocks) = Render(maxBytes);
        var map = blocks[0]["series"][0];
        var outer = blocks[1];
        var inner = blocks[2];
        var marks = blocks[3]["series"][0];
        var shared = blocks[4];
        var shown = (int)outer["rowCount"];
        var innerRows = Numbers(inner["columns"][0]["numbers"]);

        Assert.InRange(
            page.LastIndexOf("</section>\n<footer>", StringComparison.Ordinal) - page.IndexOf("<section", StringComparison.Ordinal),
            maxBytes / 3,
            maxBytes
        );
        Assert.Contains($"shows the first {shown:N0} of 4,000 rows; all are in outer.tsv.", page);
        Assert.Contains($"room for {shown:N0} of its 4,000 points", page);
        Assert.Equal(Enumerable.Range(0, shown), Numbers(map["links"]["rows"]).Order());
        Assert.All(Numbers(outer["columns"][0]["links"]["rows"]).Index(), link =>
            Assert.Equal(2 * link.Index < shown ? 2 * link.Index : -1, link.Item)
        );
        Assert.Equal(2 * shown, innerRows.Length);
        Assert.Equal(innerRows.Select(row => row % Count), Numbers(inner["owners"]));
        Assert.Equal(Numbers(marks["x"]), Numbers(marks["owners"]).Select(owner => innerRows[owner]));
        Assert.Equal(Numbers(shared["ownerOfRow"]).Distinct().Order(), Numbers(shared["series"][0]["owners"]));
    }

    [Fact]
    public void PageKnownToBeTooLarge_ShowsNoRowThatMayLackItsDetails()
    {
        using var stream = new MemoryStream();
        new ReportPage("Title", "subject") { MaxRows = 700 }
            .Section("Section", new Table("Long", 30_000))
            .Write(stream);
        Assert.Contains("the first 700 of 30,000 rows", Encoding.UTF8.GetString(stream.ToArray()));
    }

    private static int[] Numbers(JsonNode array) => [.. array.AsArray().Select(number => (int)number)];

    /// <summary>
    /// A map, and a table whose rows each own two rows of another, which each own a mark. Pairs of rows share a further mark.
    /// </summary>
    private static (string Page, JsonNode[] Blocks) Render(int maxBytes)
    {
        var once = Rows.Numbers(Count, row => row);
        var twice = Rows.Numbers(2 * Count, row => row);
        var inner = new Table("Inner", 2 * Count)
        {
            Owners = Rows.Indices(2 * Count, row => row % Count),
            Columns = [Column.Number("Row", row => row)],
            Details = [new Plot("", "", "", Series.Sticks("", twice, twice) with { Owners = Rows.Indices(2 * Count, row => row) })],
        };
        var shared = new Plot("", "", "", Series.Sticks("", once, once) with { Owners = Rows.Indices(Count, row => row) })
        {
            OwnerOfRow = Rows.Indices(Count, row => Count - 1 - (row / 2)),
        };
        var outer = new Table("Outer", Count) { WholeIn = "outer.tsv", Details = [inner, shared] };
        outer.Columns =
        [
            Column.Number("Row", row => row) with
            {
                Links = new RowLinks(outer, Rows.Indices(Count, row => 2 * row % Count)),
            },
        ];
        var map = Series.Points("", once, once) with { Links = new RowLinks(outer, Rows.Indices(Count, row => Count - 1 - row)) };

        using var stream = new MemoryStream();
        new ReportPage("Title", "subject").Section("Section", new Plot("", "", "", map), outer).Write(stream, maxBytes);
        var page = Encoding.UTF8.GetString(stream.ToArray());
        return (page, [.. Regex.Matches(page, "json\">(.*?)</script>").Select(match => JsonNode.Parse(match.Groups[1].Value))]);
    }
}
