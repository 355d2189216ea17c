using System.Globalization;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Formats.Graphs;

/// <summary>An attribute of each node or edge, by its index.</summary>
/// <param name="Type">As GraphML names it: string, double or boolean.</param>
/// <param name="Value">Null where the element has none.</param>
internal sealed record GraphColumn(string Name, string Type, Func<int, object?> Value)
{
    public static GraphColumn Text(string name, Func<int, string> value) =>
        new(name, "string", i => value(i) is { Length: > 0 } text ? text : null);

    public static GraphColumn Number(string name, int decimals, Func<int, double> value) =>
        new(name, "double", i => value(i) is var number && double.IsFinite(number) ? Math.Round(number, decimals) + 0.0 : null);

    public static GraphColumn Probability(string name, Func<int, double> value) =>
        new(name, "double", i =>
            double.IsNaN(value(i)) ? null : double.Parse(DifferenceTable.Format(value(i)), CultureInfo.InvariantCulture)
        );

    public static GraphColumn Flag(string name, Func<int, bool> value) => new(name, "boolean", i => value(i));
}

/// <summary>A graph with the attributes that every format writes. Their names are a contract, like the tables' columns.</summary>
internal sealed record GraphDocument(FeatureGraph Graph, GraphColumn[] NodeColumns, GraphColumn[] EdgeColumns)
{
    /// <param name="ids">Of each peak's feature.</param>
    /// <param name="mz">Of each peak, as the table has it.</param>
    public static GraphDocument Of(FeatureGraph graph, Study study, Annotation annotation, string[] ids, double[] mz)
    {
        var nodes = graph.Nodes;
        var edges = graph.Edges;
        GraphColumn[] ofNodes =
        [
            GraphColumn.Text("name", n => annotation.Instances[nodes[n].Instance].LikeliestOf(Candidate(n)).Compounds[0].Name),
            GraphColumn.Text("feature_id", n => ids[nodes[n].Peak]),
            GraphColumn.Number("mz", 6, n => mz[nodes[n].Peak]),
            GraphColumn.Number("rt_seconds", 3, n => study.Peaks.RtSeconds[nodes[n].Peak]),
            GraphColumn.Text("formula", n => Candidate(n).Formula.ToString()),
            GraphColumn.Text("adduct", n => study.Ions[nodes[n].Call.Ion].Adduct.Name),
            GraphColumn.Number("probability", 4, n => nodes[n].Call.Probability),
            GraphColumn.Number("instance_probability", 4, n => annotation.Instances[nodes[n].Instance].Probability),
            GraphColumn.Number("log10_intensity", 2, n => study.Peaks.LogIntensity[nodes[n].Peak] / Math.Log(10)),
        ];
        if (study.Polarities is { } polarities)
            ofNodes = [.. ofNodes, GraphColumn.Text("polarity", n => Words.Lower(polarities[nodes[n].Peak]))];
        GraphColumn[] ofEdges =
        [
            GraphColumn.Text("overlay", e => edges[e].Overlay),
            GraphColumn.Text("reaction", e => edges[e].Reaction),
            GraphColumn.Number("reaction_probability", 4, e => edges[e].Probability),
        ];
        GraphColumn[] ofOverlay =
        [
            GraphColumn.Number("correlation", 4, e => edges[e].Association.Correlation),
            GraphColumn.Number("partial_correlation", 4, e => edges[e].Association.PartialCorrelation),
            GraphColumn.Flag("correlated", e => edges[e].Association.IsCorrelated),
            GraphColumn.Flag("partially_correlated", e => edges[e].Association.IsPartiallyCorrelated),
        ];
        return new GraphDocument(graph, ofNodes, [.. ofEdges, .. graph.Overlay is null ? [] : ofOverlay, .. OfComparison(graph)]);

        Candidate Candidate(int node) => study.Candidates[nodes[node].Call.Formula];
    }

    /// <summary>Feature ids are the user's text, which the formats restrict, so they are an attribute.</summary>
    public static string NodeId(int node) => $"n{node + 1}";

    public static string EdgeId(int edge) => $"e{edge + 1}";

    private static GraphColumn[] OfComparison(FeatureGraph graph)
    {
        if (graph.Comparison is not { } comparison)
            return [];
        return
        [
            .. DifferenceTable.ColumnsOf(comparison).Select((name, group) => GraphColumn.Number(name, 4, e => Of(e).Correlations[group])),
            GraphColumn.Probability("difference_p_value", e => Of(e).PValue),
            GraphColumn.Probability("difference_q_value", e => Of(e).QValue),
            GraphColumn.Flag("differs", e => Of(e).Differs),
        ];

        Difference Of(int edge) => graph.Edges[edge].Difference!;
    }
}
