using System.Net;
using System.Text;
using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>
/// The one way into a page. Users' text passes through <see cref="Text"/> or, as JSON, through <see cref="Data"/>, and
/// both escape whatever could open or close a tag.
/// </summary>
/// <param name="maxBytes">Beyond this no further block is written.</param>
internal sealed class HtmlWriter(Stream stream, long maxBytes = long.MaxValue) : IDisposable
{
    private readonly StreamWriter writer = new(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
    private readonly List<Table> tables = [];

    public Excerpt Excerpt { get; set; } = new(int.MaxValue);

    /// <summary>A sentence for each table that was cut short.</summary>
    public List<string> Omissions { get; } = [];

    public bool IsOverfull => maxBytes < long.MaxValue && stream.Length > maxBytes;

    /// <summary>Only for markup that the program itself wrote.</summary>
    public HtmlWriter Markup(string markup)
    {
        writer.Write(markup);
        return this;
    }

    public HtmlWriter Markup(ReadOnlySpan<byte> utf8)
    {
        writer.Flush();
        stream.Write(utf8);
        return this;
    }

    public HtmlWriter Text(string text) => Markup(WebUtility.HtmlEncode(text));

    /// <summary>Writes nothing where there is no text.</summary>
    public HtmlWriter Element(string tag, string? text, string? style = null) =>
        string.IsNullOrEmpty(text)
            ? this
            : Markup(style is null ? $"<{tag}>" : $"<{tag} class=\"{style}\">").Text(text).Markup($"</{tag}>");

    public HtmlWriter Blocks(IEnumerable<Block> blocks)
    {
        foreach (var block in blocks.TakeWhile(_ => !IsOverfull))
            block.Write(this);
        return this;
    }

    /// <summary>A JSON object for the page's scripts, which parse it only once its block comes into view.</summary>
    public HtmlWriter Data(Action<Utf8JsonWriter> writeProperties)
    {
        Markup("<script type=\"application/json\">");
        writer.Flush();
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        return Markup("</script>");
    }

    /// <summary>The element id by which links find a table, whether it stands before or after them.</summary>
    public string IdOf(Table table)
    {
        if (!tables.Contains(table))
            tables.Add(table);
        return $"table-{tables.IndexOf(table) + 1}";
    }

    public void Dispose() => writer.Dispose();
}
