using Ionweave.Inference.Cliques.Ions;

namespace Ionweave.Inference.Cliques;

internal sealed record CliqueSettings
{
    public long Seed { get; init; } = 1;

    public ScoreKind Score { get; init; } = ScoreKind.Full;

    public double Ppm { get; init; } = 10;

    /// <summary>Independent searches of each shard in each round.</summary>
    public int Searches { get; init; } = 2;

    /// <summary>Whether a cohort's consensus also weighs how heights vary from run to run.</summary>
    public bool UsesCorrelation { get; init; } = true;
}
