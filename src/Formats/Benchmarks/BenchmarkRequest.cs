using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Benchmarks;

namespace Ionweave.Formats.Benchmarks;

internal enum DecoyMasses
{
    Near,
    Range,
}

/// <summary>What the user asked <c>benchmark</c> for, checked and with every default filled in.</summary>
internal sealed record BenchmarkRequest
{
    public required string Features { get; init; }

    public required string Present { get; init; }

    public required string? Truth { get; init; }

    public required string? From { get; init; }

    public required string? Adducts { get; init; }

    public required Polarity Polarity { get; init; }

    public required TableSettings Table { get; init; }

    public required BenchmarkGrid Grid { get; init; }

    public required DecoyMasses Masses { get; init; }

    public required double DecoyPpm { get; init; }

    /// <summary>What all places of the grid share.</summary>
    public required AnnotationSettings Settings { get; init; }

    public required string Out { get; init; }

    public required bool Overwrite { get; init; }

    public Setting[] Describe() =>
        [
            Setting.Of("polarity", Polarity),
            new("decoys", string.Join(',', Grid.Sizes)),
            new("models", string.Join(',', Grid.Models.Select(Words.Lower))),
            new("cutoffs", string.Join(',', Grid.Cutoffs)),
            new("seeds", string.Join(',', Grid.Seeds)),
            Setting.Of("decoy_masses", Masses),
            new("decoy_ppm", DecoyPpm),
            new("prior", Settings.FlatPrior ? "flat" : "learned"),
            new("ppm", Settings.IsWindowGiven || !Grid.Models.Contains(ModelKind.Joint) ? Settings.WindowPpm : null),
            new("chains", Settings.Chains),
        ];
}
