using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>A forest's marginals, with the precision of each indicator.</summary>
/// <param name="Sweeps">Per chain; 0 when the forest was enumerated.</param>
internal sealed record ForestPosterior(Marginals Marginals, Precision[] Indicators, double LogWeightRHat, int Sweeps)
{
    public bool IsConverged { get; } =
        !(LogWeightRHat > Precision.MaxRHat) && Array.TrueForAll(Indicators, indicator => indicator.IsConverged);

    public static ForestPosterior Exact(Forest forest, Marginals marginals) =>
        new(marginals, Arrays.Filled(forest.IndicatorCount, Precision.Exact), double.NaN, 0);

    /// <param name="isDiagnosed">False for a peak whose indicators need no diagnosis; null if there is none.</param>
    public static ForestPosterior Merge(Forest forest, IReadOnlyList<ChainTrace> chains, int sweeps, bool[]? isDiagnosed = null)
    {
        var marginals = Marginals.Zero(chains[0].Marginals.Probability.Length);
        foreach (var chain in chains)
            marginals.Add(chain.Marginals);
        marginals.Scale(1.0 / chains.Count);

        var drawCount = chains[0].LogWeights.Length;
        var never = new ulong[IndicatorDraws.WordsPerChain(drawCount)];
        var draws = new IndicatorDraws(chains.Count, drawCount);
        var cursors = new int[chains.Count];
        var indicators = new Precision[forest.IndicatorCount];
        var maxMcse = new double[forest.IndicatorCount];
        foreach (var node in forest.Nodes)
        {
            if (isDiagnosed?[node.Peak] == false)
                continue;
            maxMcse[node.Indicator] = Precision.MaxPeakMcse;
            if (node.Presence >= 0)
                maxMcse[node.Presence] = Precision.MaxCompoundMcse;
        }

        for (var indicator = 0; indicator < indicators.Length; indicator++)
        {
            var isHeld = false;
            for (var c = 0; c < chains.Count; c++)
                isHeld |= Holds(c, indicator);
            for (var c = 0; isHeld && c < chains.Count; c++)
                draws.SetChain(c, Holds(c, indicator) ? chains[c].IndicatorBits.AsSpan(cursors[c]++ * never.Length, never.Length) : never);
            indicators[indicator] = isHeld && maxMcse[indicator] > 0 ? draws.Diagnose(maxMcse[indicator]) : Precision.Exact;
        }

        return new ForestPosterior(marginals, indicators, new RealDraws([.. chains.Select(chain => chain.LogWeights)]).RHat(), sweeps);

        bool Holds(int chain, int indicator) =>
            cursors[chain] < chains[chain].Indicators.Length && chains[chain].Indicators[cursors[chain]] == indicator;
    }
}
