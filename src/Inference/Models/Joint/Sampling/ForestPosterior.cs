using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>A forest's marginals, with the precision of each claim.</summary>
/// <param name="Sweeps">Per chain; 0 when the forest was enumerated.</param>
internal sealed record ForestPosterior(Marginals Marginals, Precision[] Claims, double LogWeightRHat, int Sweeps)
{
    public bool IsConverged { get; } = !(LogWeightRHat > Precision.MaxRHat) && Array.TrueForAll(Claims, claim => claim.IsConverged);

    public static ForestPosterior Exact(Forest forest, Marginals marginals) =>
        new(marginals, Arrays.Filled(forest.ClaimCount, Precision.Exact), double.NaN, 0);

    /// <param name="isDiagnosed">False for a peak whose claims need no diagnosis; null if there is none.</param>
    public static ForestPosterior Merge(Forest forest, IReadOnlyList<ChainTrace> chains, int sweeps, bool[]? isDiagnosed = null)
    {
        var marginals = Marginals.Zero(forest.Nodes.Length);
        foreach (var chain in chains)
            marginals.Add(chain.Marginals);
        marginals.Scale(1.0 / chains.Count);

        var drawCount = chains[0].LogWeights.Length;
        var never = new ulong[IndicatorDraws.WordsPerChain(drawCount)];
        var draws = new IndicatorDraws(chains.Count, drawCount);
        var cursors = new int[chains.Count];
        var claims = new Precision[forest.ClaimCount];
        var maxMcse = new double[forest.ClaimCount];
        foreach (var node in forest.Nodes)
        {
            if (isDiagnosed?[node.Peak] == false)
                continue;
            maxMcse[node.Claim] = Precision.MaxPeakMcse;
            if (node.Presence >= 0)
                maxMcse[node.Presence] = Precision.MaxCompoundMcse;
        }

        for (var claim = 0; claim < claims.Length; claim++)
        {
            var isHeld = false;
            for (var c = 0; c < chains.Count; c++)
                isHeld |= Holds(c, claim);
            for (var c = 0; isHeld && c < chains.Count; c++)
                draws.SetChain(c, Holds(c, claim) ? chains[c].ClaimBits.AsSpan(cursors[c]++ * never.Length, never.Length) : never);
            claims[claim] = isHeld && maxMcse[claim] > 0 ? draws.Diagnose(maxMcse[claim]) : Precision.Exact;
        }

        return new ForestPosterior(marginals, claims, new RealDraws([.. chains.Select(chain => chain.LogWeights)]).RHat(), sweeps);

        bool Holds(int chain, int claim) => cursors[chain] < chains[chain].Claims.Length && chains[chain].Claims[cursors[chain]] == claim;
    }
}
