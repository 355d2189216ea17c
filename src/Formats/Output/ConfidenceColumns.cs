using System.Text.Json.Nodes;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Formats.Output;

/// <summary>The levels of confidence, in the tables, <c>run.json</c> and the closing lines.</summary>
internal static class ConfidenceColumns
{
    private const string Name = "confidence_level";

    public static void AddTo(AnnotationOutput result)
    {
        var annotation = result.Annotation;
        result.Tables.InstanceColumns.Add(new(Name, (writer, i) => writer.Number(annotation.Instances[i].ConfidenceLevel)));
        result.Tables.FeatureColumns.Add(new(Name, (writer, peak) => writer.Number(ConfidenceLevels.OfPeak(annotation, peak))));
        var counts = new int[ConfidenceLevels.ExactMass];
        foreach (var instance in annotation.Instances)
            counts[instance.ConfidenceLevel - 1]++;
        result.Details["instances_by_confidence_level"] = new JsonArray([.. counts.Select(count => (JsonNode)count)]);
        var likely = annotation.Instances.Where(instance => instance.Probability > 0.5).CountBy(instance => instance.ConfidenceLevel);
        string[] reached = [.. likely.OrderBy(level => level.Key).Select(level => $"{level.Value:N0} at level {level.Key}")];
        if (reached.Length > 0)
            result.Summary.Add(("Instances", $"likelier than not: {string.Join(", ", reached)}"));
    }
}
