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
        var reached = counts.Index().Where(level => level.Item > 0).Select(level => $"{level.Item:N0} at level {level.Index + 1}");
        if (annotation.Instances.Length > 0)
            result.Summary.Add(("Instances", string.Join(", ", reached)));
    }
}
