using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Formats.Graphs;

/// <summary>The network of reactions and correlations, for Cytoscape.</summary>
internal static class GraphExport
{
    public const string GraphMlName = "network.graphml";
    public const string JsonName = "network.cyjs";

    public static void AddTo(AnnotationOutput result, FeatureGraph graph)
    {
        var study = result.Study;
        var document = GraphDocument.Of(graph, study, result.Annotation, result.FeatureIds);
        result.Files.Add((GraphMlName, stream => GraphMlWriter.Write(stream, document)));
        result.Files.Add((JsonName, stream => CytoscapeJsonWriter.Write(stream, document)));

        var reactions = graph.Edges.Count(edge => edge.IsReaction);
        var correlations = graph.Edges.Count(edge => edge.IsCorrelation);
        var lack =
            graph.Overlay is not null ? null
            : study.Peaks.SampleCount < Correlations.MinSamples
                ? $"too few samples for correlations ({study.Peaks.SampleCount}; they need {Correlations.MinSamples})"
            : "too few of them vary across samples for correlations";
        result.Details["graph"] = new JsonObject
        {
            ["nodes"] = graph.Nodes.Length,
            ["eligible_nodes"] = graph.Eligible,
            ["reaction_edges"] = reactions,
            ["correlation_edges"] = lack is null ? correlations : null,
            ["shared_edges"] = lack is null ? reactions + correlations - graph.Edges.Length : null,
            ["shrinkage"] = Json.Rounded(graph.Overlay?.Shrinkage ?? double.NaN),
            ["note"] = lack,
        };
        var nodes = (graph.Eligible > graph.Nodes.Length ? $"{graph.Nodes.Length:N0} of " : "") + Words.Count(graph.Eligible, "feature");
        result.Summary.Add(
            ("Network", $"{nodes}, {Words.Count(reactions, "possible reaction")}; {lack ?? Words.Count(correlations, "correlation")}")
        );
    }
}
