using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <param name="Group">Nodes of a group share a colour and a legend entry.</param>
/// <param name="Weight">From 0 to 1; sets the size.</param>
/// <param name="Note">Shown when the node is pointed at.</param>
internal sealed record GraphNode(string Label, string Group = "", double Weight = 0.5, string Note = "");

/// <param name="Weight">From 0 to 1; sets the thickness.</param>
internal sealed record GraphEdge(int From, int To, string Label = "", double Weight = 0.5, Tone Tone = Tone.Grey);

/// <summary>A network, laid out by forces in the browser.</summary>
internal sealed class Graph(string title, IReadOnlyList<GraphNode> nodes, IReadOnlyList<GraphEdge> edges) : Block
{
    /// <summary>
    /// The layout takes time with the square of the nodes, so only this many are drawn, the first, and the caption says so.
    /// </summary>
    public const int MaxNodes = 400;

    public string? Caption { get; init; }

    public int HeightPixels { get; init; } = 520;

    /// <summary>One for each node.</summary>
    public RowLinks? Links { get; init; }

    public override void Write(HtmlWriter html)
    {
        var caption = nodes.Count > MaxNodes ? $"{Caption} The first {MaxNodes} of {nodes.Count:N0} nodes are shown." : Caption;
        Figure.Write(html, "graph", title, caption, HeightPixels, json => WriteData(json, html));
    }

    private void WriteData(Utf8JsonWriter json, HtmlWriter html)
    {
        var count = Math.Min(nodes.Count, MaxNodes);
        json.WriteTexts("labels", Rows.Texts(count, node => nodes[node].Label));
        json.WriteTexts("groups", Rows.Texts(count, node => nodes[node].Group));
        json.WriteTexts("notes", Rows.Texts(count, node => nodes[node].Note));
        json.WriteNumbers("weights", Rows.Numbers(count, node => nodes[node].Weight), decimals: 2);
        Links?.Write(json, html, Rows.Indices(count, node => node));

        var shown = edges.Where(edge => edge.From < count && edge.To < count).ToArray();
        json.WriteIndices("from", Rows.Indices(shown.Length, edge => shown[edge].From));
        json.WriteIndices("to", Rows.Indices(shown.Length, edge => shown[edge].To));
        json.WriteIndices("edgeTones", Rows.Indices(shown.Length, edge => (int)shown[edge].Tone));
        json.WriteTexts("edgeLabels", Rows.Texts(shown.Length, edge => shown[edge].Label));
        json.WriteNumbers("edgeWeights", Rows.Numbers(shown.Length, edge => shown[edge].Weight), decimals: 2);
    }
}
