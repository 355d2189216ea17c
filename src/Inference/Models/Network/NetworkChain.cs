using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>What a shard's chain takes from the round before.</summary>
/// <param name="Outside">For each choice, the support of peaks in other shards; null if there are none.</param>
/// <param name="Held">The state to go on from; null to start anywhere.</param>
internal sealed record NetworkStart(int Shard, SupportCounts[]? Outside, int[]? Held);

/// <summary>What one stretch of a chain found in one shard.</summary>
/// <param name="Probabilities">Of each choice: the mean of its conditional probabilities, which is steadier than a count of draws.</param>
/// <param name="LogLikelihoods">Of each draw. The conditionals define no joint density whose logarithm could be traced.</param>
/// <param name="ChoiceBits">The draws of each choice, one after another, laid out for <see cref="IndicatorDraws"/>.</param>
internal sealed record NetworkTrace(double[] Probabilities, double[] LogLikelihoods, ulong[] ChoiceBits, int[] Held);

internal static class NetworkChain
{
    public static NetworkTrace Run(
        NetworkModel model,
        double delta,
        ChainSettings settings,
        NetworkStart start,
        CancellationToken cancellation = default
    )
    {
        var random = new RandomStream(settings.Seed, start.Shard, settings.Chain, settings.Round);
        var sampler = new NetworkSampler(model, delta, start.Outside, start.Held, random);
        for (var sweep = 0; sweep < settings.WarmupSweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            sampler.Sweep();
        }

        var words = IndicatorDraws.WordsPerChain(settings.Draws);
        var sums = new double[model.Choices.Length];
        var bits = new ulong[model.Choices.Length * words];
        var logLikelihoods = new double[settings.Draws];
        for (var draw = 0; draw < settings.Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var sweep = 0; sweep < settings.Sweeps / settings.Draws; sweep++)
                sampler.Sweep(sums);
            var (word, mask) = IndicatorDraws.Place(draw, settings.Draws);
            foreach (var choice in sampler.Held)
                bits[(choice * words) + word] |= mask;
            logLikelihoods[draw] = sampler.LogLikelihood();
        }

        for (var peak = 0; peak < model.PeakCount; peak++)
        {
            var ofPeak = sums.AsSpan(model.ChoiceStarts[peak]..model.ChoiceStarts[peak + 1]);
            foreach (ref var sum in ofPeak)
                sum = ofPeak.Length == 1 ? 1 : sum / settings.Sweeps;
        }

        return new NetworkTrace(sums, logLikelihoods, bits, sampler.Held.ToArray());
    }

    /// <summary>A chain of a convergence study, whose quantities are the choices.</summary>
    public static ChainDraws Draw(NetworkModel model, double delta, ChainOrder order, NetworkStart start, CancellationToken cancellation)
    {
        var sampler = new NetworkSampler(model, delta, start.Outside, null, new RandomStream(order.Seed, start.Shard, order.Chain));
        var recorder = new DrawRecorder(model.Choices.Length, order);
        var logLikelihoods = new double[order.Draws];
        for (var draw = 0; draw < order.Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var sweep = 0; sweep < order.SweepsPerDraw; sweep++)
                sampler.Sweep();
            foreach (var choice in sampler.Held)
                recorder.Hold(choice, draw);
            logLikelihoods[draw] = sampler.LogLikelihood();
        }

        return recorder.Finish(logLikelihoods);
    }
}
