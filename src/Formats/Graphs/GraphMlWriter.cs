using System.Text;
using System.Xml;

namespace Ionweave.Formats.Graphs;

/// <summary>Writes GraphML, which Cytoscape, Gephi, igraph and NetworkX read.</summary>
internal static class GraphMlWriter
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    public static void Write(Stream stream, GraphDocument document)
    {
        var settings = new XmlWriterSettings
        {
            Encoding = new UTF8Encoding(false),
            Indent = true,
            IndentChars = "",
            NewLineChars = "\n",
        };
        using var xml = XmlWriter.Create(stream, settings);
        Open("graphml");
        Declare("node", document.NodeColumns);
        Declare("edge", document.EdgeColumns);
        Open("graph", ("id", "ionweave"), ("edgedefault", "undirected"));
        for (var node = 0; node < document.Graph.Nodes.Length; node++)
        {
            Open("node", ("id", GraphDocument.NodeId(node)));
            CloseWithData(document.NodeColumns, node);
        }

        foreach (var (e, edge) in document.Graph.Edges.Index())
        {
            Open(
                "edge",
                ("id", GraphDocument.EdgeId(e)),
                ("source", GraphDocument.NodeId(edge.Source)),
                ("target", GraphDocument.NodeId(edge.Target))
            );
            CloseWithData(document.EdgeColumns, e);
        }

        xml.WriteEndDocument();

        void Open(string element, params ReadOnlySpan<(string Name, string Value)> attributes)
        {
            xml.WriteStartElement(element, Namespace);
            foreach (var (name, value) in attributes)
                xml.WriteAttributeString(name, value);
        }

        void Declare(string owner, GraphColumn[] columns)
        {
            foreach (var column in columns)
            {
                Open(
                    "key",
                    ("id", XmlConvert.EncodeLocalName(column.Name)),
                    ("for", owner),
                    ("attr.name", column.Name),
                    ("attr.type", column.Type)
                );
                xml.WriteEndElement();
            }
        }

        void CloseWithData(GraphColumn[] columns, int index)
        {
            foreach (var column in columns)
            {
                if (column.Value(index) is not { } value)
                    continue;
                Open("data", ("key", XmlConvert.EncodeLocalName(column.Name)));
                xml.WriteString(
                    value switch
                    {
                        double number => XmlConvert.ToString(number),
                        bool flag => XmlConvert.ToString(flag),
                        _ => Legal((string)value),
                    }
                );
                xml.WriteEndElement();
            }

            xml.WriteEndElement();
        }
    }

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    private static string Legal(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '\uD7FF')
            ? string.Concat(
                text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " ")
            )
            : text;
}
