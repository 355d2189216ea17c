using System.Globalization;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Formats.Graphs;

/// <summary>The comparison of correlations between groups of samples, for the graph's edges and every other pair that differs.</summary>
internal static class DifferenceTable
{
    public const string FileName = "differential-correlations.tsv";
    public const int MaxDiscoveries = 200_000;

    /// <summary>The names of the groups' columns, here and in the graph files.</summary>
    public static string[] ColumnsOf(GroupComparison comparison) =>
        FeatureIds.Spell(Array.ConvertAll(comparison.Groups, group => $"correlation_in_{group.Name}"));

    /// <summary>A p-value needs significant digits, and not decimals.</summary>
    public static string Format(double probability) => probability.ToString("G4", CultureInfo.InvariantCulture);

    public static void Write(Stream stream, GraphDocument document, GroupComparison comparison)
    {
        string[] ofNodes = ["feature_id", "formula", "name", .. document.NodeColumns.Select(column => column.Name).Intersect(["polarity"])];
        var reactions = document.Graph.Edges.ToDictionary(edge => (edge.Source, edge.Target), edge => edge.Reaction);
        var rows = comparison
            .Discoveries()
            .Take(MaxDiscoveries)
            .Union(reactions.Keys)
            .Select(pair => comparison.Between(pair.Item1, pair.Item2))
            .Where(difference => !double.IsNaN(difference.PValue))
            .OrderBy(difference => difference.PValue);
        var cells = Array.ConvertAll(ofNodes, name => document.NodeColumns.Single(column => column.Name == name).Value);
        using var writer = new TableWriter(
            stream,
            [
                .. ofNodes.SelectMany(name => new[] { $"{name}_1", $"{name}_2" }),
                "reaction",
                .. ColumnsOf(comparison),
                "p_value",
                "q_value",
                "differs",
            ]
        );
        foreach (var row in rows)
        {
            foreach (var cell in cells)
                writer.Text($"{cell(row.First)}").Text($"{cell(row.Second)}");
            writer.Text(reactions.GetValueOrDefault((row.First, row.Second), ""));
            foreach (var correlation in row.Correlations)
                writer.Number(correlation, 4);
            writer.Text(Format(row.PValue)).Text(Format(row.QValue)).Flag(row.Differs).EndRow();
        }
    }
}
