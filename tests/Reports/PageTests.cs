using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Tests.Reports;

public class PageTests
{
    [Fact]
    public void Page_CarriesItsLibraryAndLicences_AndLoadsNothing()
    {
        var page = Render(new Paragraph("Text"));
        var version = Regex.Match(PageAssets.Licences, @"Apache ECharts ([\d.]+\d)").Groups[1].Value;
        Assert.Contains($"version=\"{version}\"", page);
        Assert.Contains("TERMS AND CONDITIONS FOR USE", page);
        Assert.DoesNotContain("vizorECharts", page);
        Assert.DoesNotMatch("(src|href)=\"(?!data:|#)", page[..page.IndexOf("<script>", StringComparison.Ordinal)]);
    }

    [Fact]
    public void Markup_InUsersText_OpensNoTag()
    {
        const string Name = "</script><blink>";
        var table = new Table(Name, 1) { Columns = [Column.Text(Name, _ => Name)], Caption = Name };
        Assert.DoesNotContain("<blink>", Render(table, new Warnings([Name]), new Plot(Name, Name, Name, Series.Line(Name, [1], [1]))));
    }

    [Fact]
    public void Histogram_CountsOutliersInItsOuterBins_AndLeavesOutNaN()
    {
        var page = Render(
            new Plot("", "", "", Series.Histogram("", [-5, 0.1, 0.6, 1, double.PositiveInfinity, double.NaN], bins: 2, from: 0, to: 1))
        );
        var series = JsonNode.Parse(Regex.Match(page, "json\">(.*?)</script>").Groups[1].Value)["series"][0];
        Assert.Equal(("[0,0.5,1]", "[2,3,null]"), (series["x"].ToJsonString(), series["y"].ToJsonString()));
    }

    private static string Render(params Block[] blocks)
    {
        using var stream = new MemoryStream();
        new ReportPage("Title", "subject").Section("Section", blocks).Write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
