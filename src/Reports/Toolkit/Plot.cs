using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>An axis fits its data, unless it is given limits.</summary>
/// <param name="IsLog">Values of zero or less are then left out.</param>
internal sealed record Axis(string Label, bool IsLog = false, double Min = double.NaN, double Max = double.NaN)
{
    /// <summary>Names in place of the values 0, 1, 2 and so on. On the y axis they turn bars sideways, the first on top.</summary>
    public string[]? Categories { get; init; }

    public static implicit operator Axis(string label) => new(label);

    public void Write(Utf8JsonWriter json, string name)
    {
        json.WriteStartObject(name);
        json.WriteString("label", Label);
        json.WriteBoolean("isLog", IsLog);
        json.WriteNumbers("limits", [Min, Max]);
        json.WriteTexts("categories", Categories);
        json.WriteEndObject();
    }
}

/// <summary>A dashed reference line.</summary>
internal sealed record Guide(string Kind, double Value, string Label)
{
    public static Guide Horizontal(double y, string label = "") => new("y", y, label);

    public static Guide Vertical(double x, string label = "") => new("x", x, label);

    /// <summary>Where y equals x.</summary>
    public static Guide Diagonal(string label = "") => new("diagonal", 0, label);
}

/// <summary>Series on two axes. Readers can zoom in, hide a series and save the picture.</summary>
internal sealed class Plot(string title, Axis x, Axis y, params IEnumerable<Series?> series) : Block
{
    public string? Caption { get; init; }

    public Guide[] Guides { get; init; } = [];

    public int HeightPixels { get; init; } = 300;

    /// <summary>Whether bars stand on each other, and not side by side.</summary>
    public bool IsStacked { get; init; }

    /// <summary>Where rows of the table around share their marks: for each row, the row that owns them, or -1.</summary>
    public int[]? OwnerOfRow { get; init; }

    public override void Write(HtmlWriter html)
    {
        Series[] all = [.. series.OfType<Series>()];
        var excerpt = OwnerOfRow is null ? html.Excerpt : html.Excerpt.Sharing(OwnerOfRow);
        var count = all.Sum(one => one.Owners is null ? one.Count : 0);
        var marks = Array.ConvertAll(all, one => one.MarksIn(excerpt, count));
        var shown = marks.Where((_, s) => all[s].Owners is null).Sum(some => some.Length);
        var caption = shown < count ? $"{Caption} There is room for {shown:N0} of its {count:N0} points.".TrimStart() : Caption;
        Figure.Write(html, "plot", title, caption, HeightPixels, json => WriteData(json, html, all, excerpt, marks));
    }

    private void WriteData(Utf8JsonWriter json, HtmlWriter html, Series[] all, Excerpt excerpt, int[][] marks)
    {
        x.Write(json, "x");
        y.Write(json, "y");
        json.WriteBoolean("isStacked", IsStacked);
        json.WriteIndices("ownerOfRow", OwnerOfRow is null ? null : html.Excerpt.OfShownRows(OwnerOfRow));
        json.WriteStartArray("series");
        for (var s = 0; s < all.Length; s++)
            all[s].Write(json, html, excerpt, marks[s]);
        json.WriteEndArray();
        json.WriteStartArray("guides");
        foreach (var (kind, value, label) in Guides)
        {
            if (!double.IsFinite(value))
                continue;
            json.WriteStartObject();
            json.WriteString("kind", kind);
            json.WriteNumber("value", value);
            json.WriteString("label", label);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
