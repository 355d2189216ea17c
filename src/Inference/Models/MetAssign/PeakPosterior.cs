using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>How often a peak took one position.</summary>
/// <param name="Filtered">How often it took it and passed the filter g.</param>
/// <param name="Precision">Of <paramref name="Filtered"/>.</param>
internal readonly record struct PositionPosterior(double Raw, double Filtered, Precision Precision);

/// <summary>One peak's merged chains.</summary>
/// <param name="Picks">Chain after chain.</param>
/// <param name="Positions">In the order of the peak's positions.</param>
internal sealed record PeakPosterior(ushort[] Picks, PositionPosterior[] Positions, bool IsConverged)
{
    /// <summary>For each peak of the mixture.</summary>
    public static PeakPosterior[] Merge(Mixture mixture, MixtureTrace[] chains)
    {
        var drawCount = chains[0].LogWeights.Length;
        var words = IndicatorDraws.WordsPerChain(drawCount);
        var places = Enumerable.Range(0, drawCount).Select(draw => IndicatorDraws.Place(draw, drawCount)).ToArray();
        var draws = new IndicatorDraws(chains.Length, drawCount);
        var bits = Array.Empty<ulong>();
        var peaks = new PeakPosterior[mixture.PeakCount];
        for (var peak = 0; peak < peaks.Length; peak++)
        {
            var seatCount = mixture.FirstSeats[peak + 1] - mixture.FirstSeats[peak];
            if (bits.Length < seatCount * chains.Length * words)
                bits = new ulong[seatCount * chains.Length * words];
            bits.AsSpan(0, seatCount * chains.Length * words).Clear();
            var picks = new ushort[chains.Length * drawCount];
            var counts = new int[2 * seatCount];
            for (var chain = 0; chain < chains.Length; chain++)
            {
                for (var draw = 0; draw < drawCount; draw++)
                {
                    var pick = chains[chain].Picks[(peak * drawCount) + draw];
                    picks[(chain * drawCount) + draw] = pick;
                    counts[pick]++;
                    if (Pick.IsGood(pick))
                        bits[(((Pick.Choice(pick) * chains.Length) + chain) * words) + places[draw].Word] |= places[draw].Mask;
                }
            }

            var positions = new PositionPosterior[seatCount];
            for (var choice = 0; choice < seatCount; choice++)
            {
                var good = counts[Pick.Of(choice, isGood: true)];
                var bad = counts[Pick.Of(choice, isGood: false)];
                positions[choice] = new(
                    (double)(good + bad) / picks.Length,
                    (double)good / picks.Length,
                    good == 0 ? Precision.Exact : Diagnose(choice)
                );
            }

            peaks[peak] = new PeakPosterior(picks, positions, Array.TrueForAll(positions, position => position.Precision.IsConverged));
        }

        return peaks;

        Precision Diagnose(int choice)
        {
            for (var chain = 0; chain < chains.Length; chain++)
                draws.SetChain(chain, bits.AsSpan(((choice * chains.Length) + chain) * words, words));
            return draws.Diagnose(Precision.MaxPeakMcse);
        }
    }
}
