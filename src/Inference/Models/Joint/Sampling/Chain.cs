using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>What one segment of a chain found in one forest.</summary>
/// <param name="Indicators">The indicators that held in some draw, ascending.</param>
/// <param name="IndicatorBits">Their draws, one after another, laid out for <see cref="IndicatorDraws"/>.</param>
/// <param name="Holders">The last state, from which the chain can go on; -1 also where a collapsed node holds.</param>
internal sealed record ChainTrace(Marginals Marginals, double[] LogWeights, int[] Indicators, ulong[] IndicatorBits, int[] Holders);

/// <summary>Where an earlier segment ended, and what the next should work on.</summary>
internal sealed record ChainStart(int[] Holders, Focus Focus);

internal static class Chain
{
    /// <param name="start">Null to start afresh.</param>
    public static ChainTrace Run(Forest forest, ChainSettings settings, ChainStart? start, CancellationToken cancellation = default)
    {
        var random = new RandomStream(settings.Seed, forest.Key, settings.Chain, settings.Round);

        // The first chain starts empty, and the others anywhere.
        var sampler = start is (var holders, var focus)
            ? new GibbsSampler(
                forest,
                new Adaptation(holders, focus.Probabilities, ScanSchedule.PeriodsFor(forest, focus, settings.Sweeps)),
                random,
                focus
            )
            : GibbsSampler.Start(forest, isDispersed: settings.Chain > 0, random);
        for (var sweep = start is null ? Tuning.Sampling.PilotSweeps : 0; sweep < settings.WarmupSweeps; sweep++)
            sampler.Sweep(counts: false);

        // An extension reports only on its focus, unless the log weight of the whole was in doubt.
        var isRecorded = start is { Focus.IsWhole: false } ? Focus.Marks(start.Focus.NearPeaks, forest.PeakCount) : null;
        var draws = new DrawRecord(
            forest,
            sampler.Core,
            isRecorded,
            settings.Draws,
            new RandomStream(settings.Seed, forest.Key, settings.Chain, settings.Round, 1)
        );
        for (var draw = 0; draw < settings.Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var sweep = 0; sweep < settings.Sweeps / settings.Draws; sweep++)
                sampler.Sweep(counts: true);
            draws.Add(sampler.Holders);
        }

        var (logWeights, indicators, bits) = draws.Finish();
        return new ChainTrace(
            sampler.Estimate(),
            logWeights,
            indicators,
            bits,
            Array.ConvertAll(sampler.Holders.ToArray(), sampler.Core.ToWhole)
        );
    }
}
