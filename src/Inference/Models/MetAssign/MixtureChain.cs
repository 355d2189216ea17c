using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>One stretch of one chain. <paramref name="Sweeps"/> is a multiple of <paramref name="Draws"/>.</summary>
internal sealed record MixtureStretch(long Seed, int Chain, int Round, int WarmupSweeps, int Sweeps, int Draws);

/// <param name="Picks">Each peak's draws, one peak after another: see <see cref="Pick"/>.</param>
/// <param name="Last">The state from which the chain can go on.</param>
internal sealed record MixtureTrace(ushort[] Picks, double[] LogWeights, Seating[] Last);

/// <summary>A peak's draw in 16 bits: which of its seats it took, and whether it passed the filter there.</summary>
internal static class Pick
{
    public const int MaxSeats = 1 << 15;

    public static ushort Of(int choice, bool isGood) => (ushort)((choice << 1) | (isGood ? 1 : 0));

    public static int Choice(ushort pick) => pick >> 1;

    public static bool IsGood(ushort pick) => (pick & 1) == 1;
}

internal static class MixtureChain
{
    /// <param name="start">Null to start anywhere.</param>
    public static MixtureTrace Run(Mixture mixture, MixtureStretch stretch, Seating[]? start, CancellationToken cancellation = default)
    {
        var sampler = new MixtureSampler(mixture, new RandomStream(stretch.Seed, mixture.Key, stretch.Chain, stretch.Round));
        if (start is null)
            sampler.StartDispersed();
        else
            sampler.StartFrom(start);
        sampler.Sweep(stretch.WarmupSweeps, cancellation);

        var picks = new ushort[mixture.PeakCount * stretch.Draws];
        var logWeights = new double[stretch.Draws];
        for (var draw = 0; draw < stretch.Draws; draw++)
        {
            sampler.Sweep(stretch.Sweeps / stretch.Draws, cancellation);
            logWeights[draw] = sampler.LogWeight();
            for (var peak = 0; peak < mixture.PeakCount; peak++)
            {
                picks[(peak * stretch.Draws) + draw] = Pick.Of(
                    sampler.State.SeatOf(peak) - mixture.FirstSeats[peak],
                    sampler.State.IsGood(peak)
                );
            }
        }

        return new MixtureTrace(picks, logWeights, sampler.Seatings());
    }
}
