using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>A button that narrows a table to some of its rows.</summary>
internal sealed record Filter(string Name, Func<int, bool> Keeps);

/// <summary>
/// A table that can be searched, sorted and saved. Only the rows in view are drawn, so its length hardly matters.
/// </summary>
internal sealed class Table(string title, int rowCount) : Block
{
    /// <summary>The first one names a row, in its details and wherever it is linked to. Null ones are left out.</summary>
    public Column?[] Columns { get; set; } = [];

    public string? Caption { get; set; }

    public Filter[] Filters { get; set; } = [];

    /// <summary>Shown for the selected row. Tables and series in there show the entries whose <c>Owners</c> is that row.</summary>
    public Block?[] Details { get; set; } = [];

    /// <summary>Within another table's details: for each row here, the row there that it belongs to.</summary>
    public int[]? Owners { get; set; }

    /// <summary>More rows than this scroll.</summary>
    public int VisibleRows { get; set; } = 12;

    /// <summary>Stands in for the rows where there are none.</summary>
    public string WhenEmpty { get; set; } = "None.";

    /// <summary>Where a reader finds the rows that a large job's page has no room for.</summary>
    public string WholeIn { get; set; } = "the result tables";

    public override void Write(HtmlWriter html)
    {
        var around = html.Excerpt;
        var rows = around.RowsOf(rowCount, Owners);
        var caption = Caption;
        if (Owners is null && rows.Length < rowCount)
        {
            var omission = $"shows the first {rows.Length:N0} of {rowCount:N0} rows; all are in {WholeIn}.";
            html.Omissions.Add($"The table “{title}” {omission}");
            caption = $"{caption} This table {omission}".TrimStart();
        }

        html.Markup($"<div class=\"card table\" data-widget=\"table\" id=\"{html.IdOf(this)}\"><header>").Element("h3", title);
        html.Markup("</header>").Element("p", caption, "caption").Data(json => WriteData(json, html, rows));
        html.Excerpt = around.Within(rowCount, rows);
        if (Present(Details) is { Length: > 0 } details)
            html.Markup("<div class=\"details\" hidden>").Blocks(details).Markup("</div>");
        html.Excerpt = around;
        html.Markup("</div>");
    }

    private void WriteData(Utf8JsonWriter json, HtmlWriter html, int[] rows)
    {
        json.WriteString("title", title);
        json.WriteString("whenEmpty", WhenEmpty);
        json.WriteNumber("rowCount", rows.Length);
        json.WriteNumber("visibleRows", VisibleRows);
        json.WriteIndices("owners", html.Excerpt.OwnersOf(rows, Owners));
        json.WriteStartArray("columns");
        foreach (var column in Columns)
            column?.Write(json, html, rows);
        json.WriteEndArray();
        json.WriteStartArray("filters");
        foreach (var filter in Filters)
        {
            json.WriteStartObject();
            json.WriteString("name", filter.Name);
            json.WriteIndices("rows", Rows.Where(rows.Length, i => filter.Keeps(rows[i])));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
