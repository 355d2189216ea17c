using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Graphs;

/// <summary>The network of reactions and correlations, for Cytoscape.</summary>
internal static class GraphExport
{
    public const string GraphMlName = "network.graphml";
    public const string JsonName = "network.cyjs";

    public static void AddTo(AnnotationOutput result, FeatureGraph graph, SampleGroup[] groups)
    {
        var study = result.Study;
        var mz = result.Features.Table.Mz.At(result.RowOfPeak);
        var document = GraphDocument.Of(graph, study, result.Annotation, result.FeatureIds, mz);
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
            ["shared_edges"] = lack is null ? graph.Edges.Count(edge => edge.IsReaction && edge.IsCorrelation) : null,
            ["shrinkage"] = Json.Rounded(graph.Overlay?.Shrinkage ?? double.NaN),
            ["note"] = lack,
        };
        var nodes = (graph.Eligible > graph.Nodes.Length ? $"{graph.Nodes.Length:N0} of " : "") + Words.Count(graph.Eligible, "feature");
        result.Summary.Add(
            ("Network", $"{nodes}, {Words.Count(reactions, "possible reaction")}; {lack ?? Words.Count(correlations, "correlation")}")
        );
        if (groups.Length > 1)
            AddComparison(result, document, groups);
    }

    private static void AddComparison(AnnotationOutput result, GraphDocument document, SampleGroup[] groups)
    {
        if (document.Graph.Comparison is not { } comparison)
        {
            var lack = document.Graph.Nodes.Length < 2 ? "two annotated features" : $"two groups of {Correlations.MinSamples} samples";
            result.Summary.Add(("Groups", $"correlations are not compared, which needs {lack}"));
            return;
        }

        string[] small = [.. groups.Except(comparison.Groups).Select(group => group.Name)];
        result.Files.Add((DifferenceTable.FileName, stream => DifferenceTable.Write(stream, document, comparison)));
        result.Details["group_comparison"] = new JsonObject
        {
            ["groups"] = Json.List(comparison.Groups, group => new JsonObject
            {
                ["name"] = group.Name,
                ["samples"] = group.Samples.Length,
            }),
            ["groups_too_small"] = Json.List(small, name => name),
            ["tested_pairs"] = comparison.TestedPairs,
            ["differing_pairs"] = comparison.DifferingPairs,
        };
        result.Summary.Add(
            (
                "Groups",
                $"{comparison.DifferingPairs:N0} of {Words.Count(comparison.TestedPairs, "correlation")} differ between "
                    + $"{comparison.Groups.Length} groups at q <= {GroupComparison.FalseDiscoveryRate}"
                    + (
                        comparison.DifferingPairs > DifferenceTable.MaxDiscoveries
                            ? $"; the first {DifferenceTable.MaxDiscoveries:N0} are listed"
                            : ""
                    )
                    + (small.Length > 0 ? $"; too few samples in {InputException.QuoteFirst(5, small)}" : "")
            )
        );
    }
}
