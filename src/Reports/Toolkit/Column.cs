using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>For each row or point, the row that a click on it opens, or -1. The table is not within another.</summary>
internal sealed record RowLinks(Table Table, int[] Rows)
{
    /// <param name="shown">The rows or points that are written.</param>
    public void Write(Utf8JsonWriter json, HtmlWriter html, int[] shown)
    {
        json.WriteStartObject("links");
        json.WriteString("table", html.IdOf(Table));
        json.WriteIndices("rows", Array.ConvertAll(shown, from => Rows[from] < html.Excerpt.MaxRows ? Rows[from] : -1));
        json.WriteEndObject();
    }
}

/// <summary>A column of a <see cref="Table"/>. Numbers that are NaN show as blanks.</summary>
internal sealed record Column
{
    private readonly string kind;
    private readonly string name;
    private readonly Func<int, string>? text;
    private readonly Func<int, double>? number;
    private readonly int? decimals;

    private Column(string kind, string name, Func<int, string>? text = null, Func<int, double>? number = null, int? decimals = null)
    {
        this.kind = kind;
        this.name = name;
        this.text = text;
        this.number = number;
        this.decimals = decimals;
    }

    /// <summary>What the column means, shown over its heading.</summary>
    public string? Help { get; init; }

    /// <summary>Searched, saved and shown in a row's details, but given no room in the table itself.</summary>
    public bool IsDetail { get; init; }

    public RowLinks? Links { get; init; }

    public static Column Text(string name, Func<int, string> ofRow) => new("text", name, ofRow);

    /// <summary>Shown with its counts as subscripts.</summary>
    public static Column Formula(string name, Func<int, string> ofRow) => new("formula", name, ofRow);

    public static Column Number(string name, Func<int, double> ofRow, int decimals = 0) => new("number", name, null, ofRow, decimals);

    /// <summary>Shown to three significant digits, as suits intensities.</summary>
    public static Column Magnitude(string name, Func<int, double> ofRow) => new("magnitude", name, null, ofRow);

    /// <summary>From 0 to 1, shown with a bar.</summary>
    public static Column Probability(string name, Func<int, double> ofRow) => new("probability", name, null, ofRow, 6);

    public void Write(Utf8JsonWriter json, HtmlWriter html, int[] rows)
    {
        json.WriteStartObject();
        json.WriteString("kind", kind);
        json.WriteString("name", name);
        json.WriteString("help", Help);
        json.WriteBoolean("isDetail", IsDetail);
        json.WriteNumber("decimals", decimals ?? 0);
        Links?.Write(json, html, rows);
        if (text is not null)
            json.WriteTexts("texts", Rows.Texts(rows.Length, i => text(rows[i])));
        if (number is not null)
            json.WriteNumbers("numbers", Rows.Numbers(rows.Length, i => number(rows[i])), decimals);
        json.WriteEndObject();
    }
}
