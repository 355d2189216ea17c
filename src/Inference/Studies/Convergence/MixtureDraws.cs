using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Convergence;

/// <summary>
/// The <c>metassign</c> model in a convergence study. A shard's quantities are its seats, each true when it is taken by
/// a good peak, and then each site's levels of support.
/// </summary>
internal static class MixtureDraws
{
    public static int CountQuantities(Mixture mixture) => FirstLevels(mixture)[^1];

    public static ChainDraws Draw(Mixture mixture, ChainOrder order, CancellationToken cancellation = default)
    {
        var sampler = new MixtureSampler(mixture, new RandomStream(order.Seed, mixture.Key, order.Chain));
        sampler.StartDispersed();
        var firstLevels = FirstLevels(mixture);
        var recorder = new DrawRecorder(firstLevels[^1], order);
        var logWeights = new double[order.Draws];
        var support = new int[mixture.SiteCount];
        for (var draw = 0; draw < order.Draws; draw++)
        {
            sampler.Sweep(order.SweepsPerDraw, cancellation);
            logWeights[draw] = sampler.LogWeight();
            Array.Clear(support);
            for (var peak = 0; peak < mixture.PeakCount; peak++)
            {
                if (!sampler.State.IsGood(peak))
                    continue;
                var seat = sampler.State.SeatOf(peak);
                var site = mixture.Seats[seat].Site;
                recorder.Hold(seat, draw);
                if (support[site] < MetAssignSettings.Levels)
                    recorder.Hold(firstLevels[site] + support[site]++, draw);
            }
        }

        return recorder.Finish(logWeights);
    }

    /// <param name="positions">For each of the mixture's seats, its place among <paramref name="all"/>.</param>
    public static Func<int, Quantity> Describe(Study study, Mixture mixture, Position[] all, int[] positions)
    {
        var firstLevels = FirstLevels(mixture);
        var strongestSeats = new int[mixture.SiteCount];
        foreach (var seat in Enumerable.Range(0, positions.Length).OrderByDescending(seat => all[positions[seat]].Peak))
            strongestSeats[mixture.Seats[seat].Site] = seat;
        return quantity =>
        {
            var site = Array.BinarySearch(firstLevels, quantity) is var index && index < 0 ? ~index - 1 : index;
            var position = all[positions[site < 0 ? quantity : strongestSeats[site]]];
            var formula = study.Candidates[position.Formula].Formula.ToString();
            return site < 0
                ? new Quantity(
                    QuantityKind.Feature,
                    position.Peak,
                    formula,
                    $"{study.Ions[position.Ion].Adduct.Name} {position.Isotopologue}"
                )
                : new Quantity(QuantityKind.Compound, position.Peak, formula, $"level {quantity - firstLevels[site] + 1}");
        };
    }

    /// <summary>Each site's first quantity, and the number of quantities last. A site has no more levels than seats.</summary>
    private static int[] FirstLevels(Mixture mixture)
    {
        var first = new int[mixture.SiteCount + 1];
        foreach (var seat in mixture.Seats)
            first[seat.Site + 1] = Math.Min(MetAssignSettings.Levels, first[seat.Site + 1] + 1);
        first[0] = mixture.Seats.Length;
        Arrays.Accumulate(first);
        return first;
    }
}
