using Ionweave.Chemistry;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Features;

namespace Ionweave.Cli.Annotate;

/// <summary>What the user asked <c>annotate</c> for, checked and with every default filled in.</summary>
/// <param name="Databases">Empty for the built-in library.</param>
internal sealed record AnnotateRequest(
    string Features,
    string[] Databases,
    string? Adducts,
    Polarity Polarity,
    TimeUnit? RtUnit,
    string[] SampleColumns,
    AnnotationSettings Settings,
    string Out,
    bool Overwrite
);
