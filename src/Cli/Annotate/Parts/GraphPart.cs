using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Graphs;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>The network of reactions and correlations, for Cytoscape.</summary>
internal sealed class GraphPart : AnnotatePart
{
    private const string GraphMlName = "network.graphml";
    private const string JsonName = "network.cyjs";

    private readonly Option<int> nodesFlag = Options.Number<int>(
        "--graph-nodes",
        "The most features in the Cytoscape network; 0 writes none.",
        0,
        5000,
        500
    );
    private readonly Option<double> correlationFlag = Options.Number<double>(
        "--min-correlation",
        "The weakest correlation across samples that is an edge of that network.",
        0,
        1,
        0.75
    );
    private int maxNodes;
    private double minCorrelation;

    public override IEnumerable<Option> Flags => [nodesFlag, correlationFlag];

    public override bool IsOutput => true;

    public override IEnumerable<string> FileNames => [GraphMlName, JsonName];

    /// <summary>Null until the part has finished, and under <c>--graph-nodes 0</c>.</summary>
    public FeatureGraph? Graph { get; private set; }

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        maxNodes = parsed.GetValue(nodesFlag);
        minCorrelation = parsed.GetValue(correlationFlag);
        return settings;
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) =>
        [new("graph_nodes", maxNodes), new("min_correlation", minCorrelation)];

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (maxNodes == 0)
            return Task.CompletedTask;
        var study = result.Inputs.Study;
        var annotation = result.Outcome.Annotation;
        var network = result.Request.Part<NetworkPart>();
        Graph = FeatureGraph.Of(study, annotation, network.BeliefsOf(result.Outcome), network.Biochemistry, maxNodes, minCorrelation);
        var document = GraphDocument.Of(Graph, study, annotation, result.Inputs.FeatureIds);
        result.Files.Add((GraphMlName, stream => GraphMlWriter.Write(stream, document)));
        result.Files.Add((JsonName, stream => CytoscapeJsonWriter.Write(stream, document)));

        var reactions = Graph.Edges.Count(edge => edge.IsReaction);
        var correlations = Graph.Edges.Count(edge => edge.IsCorrelation);
        var lack =
            Graph.Overlay is not null ? null
            : study.Peaks.SampleCount < Correlations.MinSamples
                ? $"too few samples for correlations ({study.Peaks.SampleCount}; they need {Correlations.MinSamples})"
            : "too few of them vary across samples for correlations";
        result.Details["graph"] = new JsonObject
        {
            ["nodes"] = Graph.Nodes.Length,
            ["eligible_nodes"] = Graph.Eligible,
            ["reaction_edges"] = reactions,
            ["correlation_edges"] = lack is null ? correlations : null,
            ["shared_edges"] = lack is null ? reactions + correlations - Graph.Edges.Length : null,
            ["shrinkage"] = Json.Rounded(Graph.Overlay?.Shrinkage ?? double.NaN),
            ["note"] = lack,
        };
        var nodes = (Graph.Eligible > Graph.Nodes.Length ? $"{Graph.Nodes.Length:N0} of " : "") + Terminal.Count(Graph.Eligible, "feature");
        result.Summary.Add(
            ("Network", $"{nodes}, {Terminal.Count(reactions, "possible reaction")}; {lack ?? Terminal.Count(correlations, "correlation")}")
        );
        return Task.CompletedTask;
    }
}
