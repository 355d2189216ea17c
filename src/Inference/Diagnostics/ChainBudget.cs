namespace Ionweave.Inference.Diagnostics;

/// <summary>How long chains run.</summary>
/// <param name="Sweeps">Of each chain's first segment. Each extension is four times as long as the segment before.</param>
/// <param name="MaxSweeps">No segment is longer. 0 extends as far as is cheap.</param>
internal sealed record ChainBudget(long Seed, int Chains, int Sweeps, int MaxSweeps)
{
    public const int UsualChains = 4;
    public const int UsualSweeps = 256;

    public bool IsCapped => MaxSweeps > 0;

    /// <summary>The length of the segment after one of this length; the same once the cap is reached.</summary>
    public int After(int sweeps) => IsCapped ? Math.Max(sweeps, Math.Min(4 * sweeps, MaxSweeps)) : 4 * sweeps;
}

/// <summary>One segment of one chain. <paramref name="Sweeps"/> is a power of two.</summary>
internal sealed record ChainSettings(long Seed, int Chain, int Round, int WarmupSweeps, int Sweeps)
{
    /// <summary>Longer segmentes are thinned to this many draws, which bounds their memory.</summary>
    public const int MaxDraws = 512;

    public int Draws => Math.Min(Sweeps, MaxDraws);
}
