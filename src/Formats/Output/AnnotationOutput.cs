using System.Text.Json.Nodes;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Output;

/// <summary>A finished annotation, with what is to be written and said about it.</summary>
/// <param name="Details">For <c>run.json</c>.</param>
internal sealed record AnnotationOutput(FeatureFile Features, int[] RowOfPeak, Study Study, Annotation Annotation, JsonObject Details)
{
    public const string SkippedName = "skipped.tsv";

    public AnnotationTables Tables { get; } = new(Features.Table, RowOfPeak, Study, Annotation);

    /// <summary>By peak.</summary>
    public string[] FeatureIds { get; } = Features.Table.Ids.At(RowOfPeak);

    /// <summary>By peak, as the table has them. The study's may have had a mass offset taken out.</summary>
    public double[] MeasuredMz { get; } = Features.Table.Mz.At(RowOfPeak);

    /// <summary>Writers may run at the same time, so they must not change what they share.</summary>
    public List<(string Name, Action<Stream> Write)> Files { get; } = [];

    /// <summary>The closing lines: a label of at most ten letters, and a text.</summary>
    public List<(string Label, string Text)> Summary { get; } = [];

    /// <summary>What a table with feature ids adds to its header: a study of both modes can have each id twice.</summary>
    public string[] PolarityColumn => Study.Polarities is null ? [] : ["polarity"];

    public string PolarityText(int peak) => Words.Lower(Study.PolarityOf(peak));

    /// <summary>The cell of <see cref="PolarityColumn"/>, if there is one.</summary>
    public TableWriter WritePolarity(TableWriter writer, int peak) => Study.Polarities is null ? writer : writer.Text(PolarityText(peak));
}
