using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;

namespace Ionweave.Cli.Annotate;

/// <summary>A finished annotation, with what is to be written and said about it.</summary>
/// <param name="Details">For <c>run.json</c>.</param>
internal sealed record AnnotateResult(
    AnnotateRequest Request,
    AnnotateInputs Inputs,
    AnnotationOutcome Outcome,
    AnnotationTables Tables,
    JsonObject Details
)
{
    /// <summary>Writers may run at the same time, so they must not change what they share.</summary>
    public List<(string Name, Action<Stream> Write)> Files { get; } = [];

    /// <summary>The closing lines: a label of at most ten letters, and a text.</summary>
    public List<(string Label, string Text)> Summary { get; } = [];
}
