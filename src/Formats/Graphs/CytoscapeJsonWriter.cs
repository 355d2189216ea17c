using System.Text.Json;

namespace Ionweave.Formats.Graphs;

/// <summary>Writes the <c>elements</c> of Cytoscape.js, which Cytoscape on the desktop and NetworkX open too.</summary>
internal static class CytoscapeJsonWriter
{
    public static void Write(Stream stream, GraphDocument document)
    {
        var nodes = document.Graph.Nodes;
        var edges = document.Graph.Edges;
        var positions = GraphLayout.Of(nodes.Length, Array.ConvertAll(edges, edge => (edge.Source, edge.Target)));
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteStartObject("data");
        json.WriteString("name", "ionweave");
        json.WriteEndObject();
        json.WriteStartObject("elements");
        WriteAll("nodes", nodes.Length, document.NodeColumns, WriteNodeIds, WritePosition);
        WriteAll("edges", edges.Length, document.EdgeColumns, WriteEnds);
        json.WriteEndObject();
        json.WriteEndObject();

        // NetworkX knows a node by its value.
        void WriteNodeIds(int node)
        {
            json.WriteString("id", GraphDocument.NodeId(node));
            json.WriteString("value", GraphDocument.NodeId(node));
        }

        void WritePosition(int node)
        {
            json.WriteStartObject("position");
            json.WriteNumber("x", positions[node].X);
            json.WriteNumber("y", positions[node].Y);
            json.WriteEndObject();
        }

        void WriteEnds(int edge)
        {
            json.WriteString("id", GraphDocument.EdgeId(edge));
            json.WriteString("source", GraphDocument.NodeId(edges[edge].Source));
            json.WriteString("target", GraphDocument.NodeId(edges[edge].Target));
        }

        void WriteAll(string kind, int count, GraphColumn[] columns, Action<int> writeIds, Action<int>? writeBesideData = null)
        {
            json.WriteStartArray(kind);
            for (var index = 0; index < count; index++)
            {
                json.WriteStartObject();
                json.WriteStartObject("data");
                writeIds(index);
                foreach (var column in columns)
                    WriteValue(json, column.Name, column.Value(index));
                json.WriteEndObject();
                writeBesideData?.Invoke(index);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

    private static void WriteValue(Utf8JsonWriter json, string name, object? value)
    {
        switch (value)
        {
            case string text:
                json.WriteString(name, text);
                break;
            case double number:
                json.WriteNumber(name, number);
                break;
            case bool flag:
                json.WriteBoolean(name, flag);
                break;
        }
    }
}
