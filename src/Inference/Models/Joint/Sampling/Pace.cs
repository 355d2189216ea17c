using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>A peak that is redrawn once in so many sweeps.</summary>
internal readonly record struct Turn(int Peak, int Period);

/// <summary>How often a chain visits each peak.</summary>
internal sealed class Pace
{
    private const int NearPeriod = 4;
    private const int FarPeriod = 8;

    // An extension visits the settled rest of the forest so many times: more often if that has to pass R-hat again.
    private const int RestVisits = 16;
    private const int WholeVisits = 64;

    // The peaks with a period of at most 1, 2, 4 and so on. A sweep takes the list of the largest power of two in its number.
    private readonly Turn[][] due;

    /// <param name="wanted">For each peak, a power of two. A folded peak gets no step, and its host as many as it asks for.</param>
    public Pace(int[] wanted, Folding folding)
    {
        var periods = (int[])wanted.Clone();
        for (var i = periods.Length - 1; i >= 0 && folding.Hosts[folding.PeakOrder[i]] is >= 0 and var host; i--)
        {
            periods[host] = Math.Min(periods[host], periods[folding.PeakOrder[i]]);
            periods[folding.PeakOrder[i]] = int.MaxValue;
        }
        due = new Turn[int.Log2(wanted.Max()) + 1][];
        var turns = new Turn[periods.Length];
        for (var level = 0; level < due.Length; level++)
        {
            var count = 0;
            for (var peak = 0; peak < periods.Length; peak++)
            {
                if (periods[peak] <= 1 << level)
                    turns[count++] = new Turn(peak, periods[peak]);
            }

            due[level] = level > 0 && count == due[level - 1].Length ? due[level - 1] : turns[..count];
        }
    }

    /// <summary>An extension sweeps its focus, and the rest just often enough to keep it moving.</summary>
    public static int[] PeriodsFor(Forest forest, Focus focus, int sweeps)
    {
        var nodes = forest.Nodes;
        var probability = focus.Probabilities;
        var periods = Arrays.Filled(forest.PeakCount, Math.Max(1, sweeps / (focus.IsWhole ? WholeVisits : RestVisits)));
        AtLeastEvery(FarPeriod, focus.FarPeaks);
        AtLeastEvery(NearPeriod, focus.NearPeaks);
        AtLeastEvery(1, focus.SlowPeaks);

        // A peak that always hangs from the same one is redrawn with it, and needs few steps of its own.
        var parentPeak = Arrays.Filled(forest.PeakCount, -1);
        var held = new float[forest.PeakCount];
        for (var i = 0; i < nodes.Length; i++)
        {
            var peak = nodes[i].Peak;
            if (nodes[i].Parent < 0 || probability[i] < 0.005)
                continue;
            parentPeak[peak] = parentPeak[peak] < 0 ? nodes[nodes[i].Parent].Peak : parentPeak[peak];
            if (parentPeak[peak] == nodes[nodes[i].Parent].Peak && (held[peak] += probability[i]) > 0.95)
                periods[peak] = Math.Max(periods[peak], FarPeriod);
        }

        return periods;

        void AtLeastEvery(int period, int[] peaks)
        {
            foreach (var peak in peaks)
                periods[peak] = Math.Min(periods[peak], period);
        }
    }

    public ReadOnlySpan<Turn> DueIn(int sweep) => due[Math.Min(int.TrailingZeroCount(sweep), due.Length - 1)];
}
