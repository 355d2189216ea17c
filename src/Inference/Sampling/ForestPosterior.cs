using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Sampling;

/// <summary>A forest's marginals, with the precision of each claim.</summary>
/// <param name="Sweeps">Per chain; 0 when the forest was enumerated.</param>
internal sealed record ForestPosterior(Marginals Marginals, Precision[] Claims, double LogWeightRHat, int Sweeps)
{
    public bool IsConverged { get; } = !(LogWeightRHat > Precision.MaxRHat) && Array.TrueForAll(Claims, claim => claim.IsConverged);

    public static ForestPosterior Exact(Forest forest, Marginals marginals) =>
        new(marginals, Arrays.Filled(forest.ClaimCount, Precision.Exact), double.NaN, 0);

    public static ForestPosterior Merge(Forest forest, IReadOnlyList<ChainTrace> chains, int sweeps)
    {
        var marginals = Marginals.Zero(forest);
        foreach (var chain in chains)
            marginals.Add(chain.Marginals);
        marginals.Scale(1.0 / chains.Count);

        var drawCount = chains[0].LogWeights.Length;
        var never = new ulong[IndicatorDraws.WordsPerChain(drawCount)];
        var draws = new IndicatorDraws(chains.Count, drawCount);
        var cursors = new int[chains.Count];
        var claims = new Precision[forest.ClaimCount];
        var isPresence = new bool[forest.ClaimCount];
        foreach (var node in forest.Nodes)
        {
            if (node.Presence >= 0)
                isPresence[node.Presence] = true;
        }

        for (var claim = 0; claim < claims.Length; claim++)
        {
            for (var c = 0; c < chains.Count; c++)
            {
                var held = cursors[c] < chains[c].Claims.Length && chains[c].Claims[cursors[c]] == claim;
                draws.SetChain(c, held ? chains[c].ClaimBits.AsSpan(cursors[c]++ * never.Length, never.Length) : never);
            }

            claims[claim] = draws.Diagnose(isPresence[claim] ? Precision.MaxCompoundMcse : Precision.MaxPeakMcse);
        }

        return new ForestPosterior(marginals, claims, new RealDraws([.. chains.Select(chain => chain.LogWeights)]).RHat(), sweeps);
    }
}
