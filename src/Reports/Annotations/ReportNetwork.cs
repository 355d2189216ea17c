using Ionweave.Formats.Graphs;
using Ionweave.Reports.Toolkit;
using FeatureGraph = Ionweave.Inference.Models.Network.FeatureGraph;

namespace Ionweave.Reports.Annotations;

/// <summary>The compounds that are one reaction apart, as a picture and as a table with their correlations.</summary>
internal static class ReportNetwork
{
    private const double MinProbability = 0.25;

    // Beyond this the picture is a ball of lines.
    private const int MaxNodes = 200;

    public static Block?[] Build(ReportData data) =>
        data.Input.Graph switch
        {
            null => [],
            { Edges: [] } => [new Paragraph("No two annotated features are one reaction apart or correlated.")],
            var graph => [Picture(data, graph), Edges(data, graph), Differences(data, graph)],
        };

    /// <summary>A formula's instances have the same reactions, so the picture has one node for them all.</summary>
    private static Graph? Picture(ReportData data, FeatureGraph graph)
    {
        var compounds = data.Annotation.Compounds;
        var rowOfNode = Rows.Indices(graph.Nodes.Length, node => data.CompoundRow(graph.Nodes[node].Call.Formula));
        var rows = new List<int>();
        var edges = new Dictionary<string, GraphEdge>();
        var isCut = false;

        // The graph's nodes come strongest first, and an edge's target is its weaker end.
        var reactions = Array.FindAll(graph.Edges, edge =>
            edge.Probability >= MinProbability && Math.Min(rowOfNode[edge.Source], rowOfNode[edge.Target]) >= 0
        );
        Array.Sort(Rows.Numbers(reactions.Length, i => reactions[i].Target), reactions);
        foreach (var edge in reactions)
        {
            isCut = rows.Count >= MaxNodes;
            if (isCut)
                break;
            var from = Place(rowOfNode[edge.Source]);
            var to = Place(rowOfNode[edge.Target]);
            var pair = $"{Math.Min(from, to)} {Math.Max(from, to)}";
            if (edge.IsCorrelation || !edges.ContainsKey(pair))
                edges[pair] = new GraphEdge(from, to, edge.Reaction, edge.Probability / 2, edge.IsCorrelation ? Tone.Green : Tone.Grey);
        }

        if (edges.Count == 0)
            return null;
        var nodes = new GraphNode[rows.Count];
        for (var i = 0; i < nodes.Length; i++)
        {
            var compound = compounds[rows[i]];
            var group = compound.Probability >= 0.9 ? "Probability ≥ 0.9" : "Less sure";
            nodes[i] = new GraphNode(data.Name(compound.Formula).Split("; ")[0], group, data.Strength(compound.Anchor));
        }

        return new Graph("Compounds one reaction apart", nodes, [.. edges.Values])
        {
            HeightPixels = nodes.Length > 40 ? 640 : 380,
            Links = new RowLinks(data.Compounds, rows.ToArray()),
            Caption =
                $"A line is a reaction that the formulas allow, with probability {MinProbability} or more, and not one that was observed. "
                + (graph.Overlay is null ? "" : "It is green where the two also correlate across samples. ")
                + (isCut || graph.Eligible > graph.Nodes.Length ? "Only the strongest compounds are shown. " : "")
                + "Click a compound to open it; hold Ctrl and scroll to zoom.",
        };

        int Place(int row)
        {
            if (!rows.Contains(row))
                rows.Add(row);
            return rows.IndexOf(row);
        }
    }

    private static Table Edges(ReportData data, FeatureGraph graph)
    {
        var edges = Array.FindAll(graph.Edges, edge => edge.IsReaction || edge.IsCorrelation);
        Array.Sort(Rows.Numbers(edges.Length, row => -edges[row].Probability), edges);
        return new Table("Reactions and correlations", edges.Length)
        {
            VisibleRows = 8,
            Columns =
            [
                End(data, graph, "Compound", edges.Length, row => edges[row].Source),
                End(data, graph, "Neighbour", edges.Length, row => edges[row].Target),
                Column.Text("Reaction", row => edges[row].Reaction),
                Column.Probability("Probability", row => edges[row].IsReaction ? edges[row].Probability : double.NaN) with
                {
                    Help = "That the two features have formulas which a reaction joins.",
                },
                graph.Overlay is null ? null : Column.Number("Correlation", row => edges[row].Association.Correlation, 2),
                graph.Overlay is null ? null : Column.Number("Partial", row => edges[row].Association.PartialCorrelation, 2),
            ],
            Filters = [new Filter("Reaction", row => edges[row].IsReaction), new Filter("Correlated", row => edges[row].IsCorrelation)],
        };
    }

    private static Table? Differences(ReportData data, FeatureGraph graph)
    {
        if (graph.Comparison is not { } comparison)
            return null;
        var edges = graph.Edges.Where(edge => edge.Difference!.Differs).OrderBy(edge => edge.Difference!.PValue).ToArray();
        return new Table("Correlations that differ between groups", edges.Length)
        {
            VisibleRows = 8,
            Caption =
                $"Of {comparison.TestedPairs:N0} pairs, {comparison.DifferingPairs:N0} differ at a false discovery rate of 5%. "
                + (edges.Length < comparison.DifferingPairs ? $"These are the graph's, and {DifferenceTable.FileName} has more. " : "")
                + "Small groups show only large differences.",
            Columns =
            [
                End(data, graph, "Compound", edges.Length, row => edges[row].Source),
                End(data, graph, "Partner", edges.Length, row => edges[row].Target),
                Column.Text("Reaction", row => edges[row].Reaction),
                .. comparison.Groups.Select(
                    (group, g) => Column.Number($"In {group.Name}", row => edges[row].Difference!.Correlations[g], 2)
                ),
                Column.Number("q-value", row => edges[row].Difference!.QValue, 4),
            ],
        };
    }

    private static Column End(ReportData data, FeatureGraph graph, string name, int rowCount, Func<int, int> node) =>
        Column.Text(name, row => data.Name(graph.Nodes[node(row)].Call.Formula)) with
        {
            Links = new RowLinks(data.Features, Rows.Indices(rowCount, row => graph.Nodes[node(row)].Peak)),
        };
}
