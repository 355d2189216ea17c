using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cliques;

namespace Ionweave.Formats.Cliques;

internal enum PeakBounds
{
    Table,
    Apex,
}

/// <summary>What the user asked <c>cliques</c> for. With <paramref name="Edges"/>, there is one table and no run.</summary>
/// <param name="Bounds">Null to decide by the table.</param>
internal sealed record CliquesRequest(
    string[] Features,
    string[] Raws,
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
