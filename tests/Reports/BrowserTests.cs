using System.Globalization;
using Ionweave.Inference.Models;
using Ionweave.Reports;
using Ionweave.Reports.Annotations;
using Ionweave.Reports.Toolkit;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Reports;

public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Hostile = "</script><!--<img src=x onerror=console.log(1)>\"'{b}&amp;";
    private const string Top = "section > .table";
    private const string Compounds = "#compounds > .table";
    private const string Features = "#features > .table";

    private readonly Workspace workspace = new();

    [BrowserFact]
    public async Task LongTable_DrawsOnlyWhatIsInView_AndSearchesAndSortsAll()
    {
        var table = new Table("Rows", 100_000)
        {
            VisibleRows = 3,
            Columns = [Column.Text("Name", row => $"row{row}"), Column.Number("m/z", row => row == 7 ? double.NaN : 50 + (row / 100.0), 2)],
            Filters = [new Filter("Odd", row => row % 2 == 1), new Filter("Even", row => row % 2 == 0)],
        };
        await using var report = await OpenAsync(table);
        Assert.Equal(["row0", "row1", "row2"], await report.ColumnAsync(Top, 1));

        await report.Page.EvaluateExpressionAsync("document.querySelector('.scroller').scrollTop = 1e9");
        await report.Page.WaitForSelectorAsync("td[title=row99999]");

        await report.SearchAsync(Top, "ROW9999 m/z > 1049.97");
        Assert.Equal(["row99998", "row99999"], await report.ColumnAsync(Top, 1));
        await report.SearchAsync(Top, "181.07");
        Assert.Equal(["row13107"], await report.ColumnAsync(Top, 1));

        await report.SearchAsync(Top, "");
        await report.Page.ClickAsync("th:nth-child(2) button");
        await report.Page.ClickAsync("th:nth-child(2) button");
        await report.Page.ClickAsync(".tools button:nth-of-type(1)");
        Assert.Equal(["1049.99", "1049.97", "1049.95"], await report.ColumnAsync(Top, 2));
        await report.Page.ClickAsync(".tools button:nth-of-type(2)");
        Assert.Equal(["50,000 of 100,000 rows"], await report.TextsAsync(".count"));
    }

    [BrowserFact]
    public async Task UsersText_StaysText_InEveryBlock()
    {
        double[] one = [1];
        var table = new Table(Hostile, 2)
        {
            Columns = [Column.Text(Hostile, row => row == 0 ? Hostile : "=cmd()"), Column.Formula("F", _ => Hostile)],
        };
        var points = Series.Points(Hostile, one, one) with { Labels = [Hostile], Links = new RowLinks(table, [0]) };
        await using var report = await OpenAsync(
            new Plot(Hostile, Hostile, Hostile, points),
            table,
            new Headlines(new Headline(Hostile, Hostile, Hostile)),
            new Warnings([Hostile]),
            new Facts(Hostile, [(Hostile, Hostile)]),
            new Methods(Hostile, new Citation(Hostile, Hostile, Hostile)),
            new Chooser(Hostile, [(Hostile, new Graph(Hostile, [new(Hostile, Hostile), new("b")], [new(0, 1, Hostile)]))])
        );
        var place = await report.PlaceAsync("figure", 1, 1);
        await report.Page.Mouse.MoveAsync(place[0], place[1]);
        await report.Page.WaitForSelectorAsync(".tip b");

        Assert.Equal([Hostile], await report.TextsAsync(".tip b"));
        Assert.Equal([Hostile, "=cmd()"], await report.ColumnAsync(Top, 1));
        Assert.Equal([Hostile], await report.TextsAsync("option"));
        Assert.Empty(await report.TextsAsync("img"));
        var saved = await report.Page.EvaluateExpressionAsync<string>(
            "rowsAsCsv(widgetOf(document.querySelector('.table')).data.columns, [1])"
        );
        Assert.Contains("\n\"'=cmd()\",", saved);
    }

    [BrowserFact]
    public async Task EveryKindOfSeries_IsDrawn_WhateverItsValues()
    {
        double[] x = [1, 2, 3, 4, 5];
        double[] y = [2, double.NaN, 0, double.PositiveInfinity, 8];
        double[] low = [1, 1, -1, 1, 7];
        var names = new Axis("") { Categories = ["a", "b", "c", "d", "e"] };
        Series[] series =
        [
            Series.Line("", x, y),
            Series.Steps("", x, y),
            Series.Points("", x, y),
            Series.Sticks("", x, y),
            Series.Histogram("", y),
        ];
        var bars = Series.Bars("", y) with { Low = low, High = x };
        Plot[] plots =
        [
            .. series.Select(one => new Plot("linear", "x", "y", one)
            {
                Guides = [Guide.Diagonal("d"), Guide.Vertical(2), Guide.Horizontal(double.NaN)],
            }),
            .. series[..4].Select(one => new Plot("log", "x", new Axis("y", IsLog: true), one with { Low = low, High = x })),
            new Plot("upright", names, "y", bars),
            new Plot("sideways", "x", names, bars),
        ];
        await using var report = await OpenAsync(
            new Panels(plots),
            new Plot("empty", "x", "y", Series.Histogram("", [])),
            new Graph("empty", [], [])
        );

        var bluePixels = await report.Page.EvaluateExpressionAsync<int[]>(
            """
            [...document.querySelectorAll(".panels .canvas")].map(element => {
              const canvas = echarts.getInstanceByDom(element).renderToCanvas();
              const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
              return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 128 && data[at + 2] > red + 100).length;
            })
            """
        );
        Assert.Equal(plots.Length, bluePixels.Count(count => count > 10));
    }

    [BrowserFact]
    public async Task Dragging_ZoomsIn_AndADoubleClickOut()
    {
        await using var report = await OpenAsync(new Plot("Plot", "x", "y", Series.Points("", [0, 100], [0, 100])));
        var from = await report.PlaceAsync("figure", 40, 40);
        var to = await report.PlaceAsync("figure", 60, 60);
        await report.Page.Mouse.MoveAsync(from[0], from[1]);
        await report.Page.Mouse.DownAsync();
        await report.Page.Mouse.MoveAsync(to[0], to[1], new() { Steps = 3 });
        await report.Page.Mouse.UpAsync();
        var left = (await report.PlaceAsync("figure", 40, 40))[0];
        Assert.True(left < from[0] - 300, $"x = 40 moved from {from[0]} to {left} px");

        await report.Page.Mouse.ClickAsync(from[0], from[1], new() { Count = 2 });
        await report.Page.EvaluateExpressionAsync("new Promise(later => setTimeout(later))");
        Assert.Equal(from[0], (await report.PlaceAsync("figure", 40, 40))[0]);
    }

    [BrowserFact]
    public async Task Annotation_ShowsTheSelectedCompound_AndLinksTheMapToItsFeatures()
    {
        var outcome = await workspace.AnnotateExampleAsync();
        await using var report = await browser.OpenAsync(Path.Combine(outcome.Folder, ReportPage.FileName));
        await report.DrawAllAsync();
        var compounds = outcome.Rows("compounds.tsv");
        var features = outcome.Rows("features.tsv");
        Assert.Equal($"{compounds.Count(row => row.Number("q_value") <= 0.05)}", (await report.TextsAsync(".headlines strong"))[1]);

        await report.SearchAsync(Compounds, "homocysteine c4h9no2s");
        Assert.Equal(["Homocysteine; S-Methylcysteine"], await report.TextsAsync($"{Compounds} > .details > .summary h3"));
        var ions = features
            .Where(row => row["formula"] == "C4H9NO2S" && row["isotopologue"] == "M")
            .Select(row => Math.Round(row.Number("mz"), 4));
        var shown = await report.ColumnAsync($"{Compounds} .panels:not(.panels .panels) > .table", 2);
        Assert.Contains(double.Parse(shown[0], CultureInfo.InvariantCulture), ions);

        // A sulfur atom puts 34S at 4.5% of the main peak.
        const string Pattern = "Isotope pattern of the selected ion";
        Assert.Contains(await report.PlottedAsync(Pattern, "Expected"), percent => percent is > 4.35 and < 4.6);
        Assert.Contains(await report.PlottedAsync(Pattern, "Observed"), percent => percent is > 3.5 and < 5.5);

        var heaviest = features.MaxBy(row => row.Number("mz"));
        var place = await report.PlaceAsync("#features > figure", heaviest.Number("rt_seconds"), heaviest.Number("mz"));
        await report.Page.Mouse.ClickAsync(place[0], place[1]);
        var opened = await report.TextsAsync($"{Features} > .details > .summary h3");
        Assert.InRange(
            features.Single(row => row["feature_id"] == opened[0]).Number("mz"),
            heaviest.Number("mz") - 10,
            heaviest.Number("mz")
        );
    }

    [BrowserFact]
    public async Task Annotation_ShowsACompoundsFragments_AndFiltersFeaturesByRole()
    {
        var page = new AnnotationReport(DerivedStudy.Build(), new() { Model = ModelKind.Mass }, null, [], [], null, null, null, null);
        using (var file = File.Create(workspace.At("page.html")))
            page.Build(new RunFacts("annotate", "0", [], [], [])).Write(file);
        await using var report = await browser.OpenAsync(workspace.At("page.html"));
        await report.DrawAllAsync();

        const string Ions = $"{Compounds} .panels:not(.panels .panels) > .table";
        Assert.Equal(["[M+H]+", "[M+H-C5H8O4]+", "[M+Na]+", "[M+H]+ duplicate", "[M+H-H2O]+"], (await report.ColumnAsync(Ions, 1))[..5]);
        Assert.Equal("244.0957", (await report.ColumnAsync(Ions, 2))[0]);
        Assert.Equal(33.3, (await report.PlottedAsync("What the table is made of", "Of the features"))[0]);

        await report.Page.EvaluateExpressionAsync(
            "[...document.querySelectorAll('#features button')].find(button => button.textContent === 'Fragments').click()"
        );
        Assert.Equal(["cytosine", "water", "unknownWater", "piece"], await report.ColumnAsync(Features, 1));
    }

    [BrowserTheory]
    [InlineData("mass", "mz,rt_seconds\n181.0707,60\n")]
    [InlineData("network", "mz,rt_seconds\n181.0707,60\n")]
    [InlineData("metassign", "mz,rt_seconds,intensity\n181.0707,60,1000\n")]
    [InlineData("joint", "mz,rt_seconds,intensity\n555.5555,60,1000\n")]
    public async Task Annotation_OfAlmostNothing_IsStillAReport(string model, string table)
    {
        var database = workspace.Write("db.tsv", "name\tformula\n<script>console.log(1)</script>\tC6H12O6\n");
        var outcome = await workspace.RunAsync(
            "annotate",
            workspace.Write("f.csv", table),
            "--polarity",
            "positive",
            "--db",
            database,
            "--model",
            model
        );
        await using var report = await browser.OpenAsync(Path.Combine(outcome.Folder, ReportPage.FileName));
        await report.DrawAllAsync();
        Assert.Equal(outcome.Rows("compounds.tsv").Select(row => row["name"]), await report.ColumnAsync(Compounds, 1));
        Assert.Equal(["1"], await report.ColumnAsync(Features, 1));
    }

    public void Dispose() => workspace.Dispose();

    private async Task<OpenReport> OpenAsync(params Block[] blocks)
    {
        using (var file = File.Create(workspace.At("page.html")))
            new ReportPage(Hostile, Hostile).Section(Hostile, blocks).Write(file);
        var report = await browser.OpenAsync(workspace.At("page.html"));
        await report.DrawAllAsync();
        return report;
    }
}
