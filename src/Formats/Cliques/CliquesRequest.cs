using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cliques;

namespace Ionweave.Formats.Cliques;

internal enum PeakBounds
{
    Table,
    Apex,
}

/// <summary>What the user asked <c>cliques</c> for. Exactly one of <paramref name="Raw"/> and <paramref name="Edges"/> is set.</summary>
/// <param name="Bounds">Null to decide by the table.</param>
internal sealed record CliquesRequest(
    string Features,
    string? Raw,
    string? Edges,
    string? Adducts,
    Polarity Polarity,
    PeakBounds? Bounds,
    bool SaveEdges,
    TableSettings Table,
    CliqueSettings Settings,
    string Out,
    bool Overwrite
);
