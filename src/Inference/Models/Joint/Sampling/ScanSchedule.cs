using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>A peak that is redrawn once in so many sweeps.</summary>
internal readonly record struct Visit(int Peak, int Period);

/// <summary>How often a chain visits each peak.</summary>
internal sealed class ScanSchedule
{
    // The peaks with a period of at most 1, 2, 4 and so on. A sweep takes the list of the largest power of two in its number.
    private readonly Visit[][] due;

    /// <param name="wanted">For each peak, a power of two. A collapsed peak gets no step, and its host as many as it asks for.</param>
    public ScanSchedule(int[] wanted, Collapse collapse)
    {
        var periods = (int[])wanted.Clone();
        for (var i = periods.Length - 1; i >= 0 && collapse.Hosts[collapse.PeakOrder[i]] is >= 0 and var host; i--)
        {
            periods[host] = Math.Min(periods[host], periods[collapse.PeakOrder[i]]);
            periods[collapse.PeakOrder[i]] = int.MaxValue;
        }
        due = new Visit[int.Log2(wanted.Max()) + 1][];
        var visits = new Visit[periods.Length];
        for (var level = 0; level < due.Length; level++)
        {
            var count = 0;
            for (var peak = 0; peak < periods.Length; peak++)
            {
                if (periods[peak] <= 1 << level)
                    visits[count++] = new Visit(peak, periods[peak]);
            }

            due[level] = level > 0 && count == due[level - 1].Length ? due[level - 1] : visits[..count];
        }
    }

    /// <summary>An extension sweeps its focus, and the rest just often enough to keep it moving.</summary>
    public static int[] PeriodsFor(Forest forest, Focus focus, int sweeps)
    {
        var nodes = forest.Nodes;
        var probability = focus.Probabilities;
        var periods = Arrays.Filled(
            forest.PeakCount,
            Math.Max(1, sweeps / (focus.IsWhole ? Tuning.Sampling.WholeVisits : Tuning.Sampling.RestVisits))
        );
        AtLeastEvery(Tuning.Sampling.FarPeriod, focus.FarPeaks);
        AtLeastEvery(Tuning.Sampling.NearPeriod, focus.NearPeaks);
        AtLeastEvery(1, focus.SlowPeaks);

        // A peak that always hangs from the same one is redrawn with it, and needs few steps of its own.
        var parentPeak = Arrays.Filled(forest.PeakCount, -1);
        var held = new float[forest.PeakCount];
        for (var i = 0; i < nodes.Length; i++)
        {
            var peak = nodes[i].Peak;
            if (nodes[i].Parent < 0 || probability[i] < Tuning.Sampling.MinParentLink)
                continue;
            parentPeak[peak] = parentPeak[peak] < 0 ? nodes[nodes[i].Parent].Peak : parentPeak[peak];
            if (parentPeak[peak] == nodes[nodes[i].Parent].Peak && (held[peak] += probability[i]) > Tuning.Sampling.SureParent)
                periods[peak] = Math.Max(periods[peak], Tuning.Sampling.FarPeriod);
        }

        return periods;

        void AtLeastEvery(int period, int[] peaks)
        {
            foreach (var peak in peaks)
                periods[peak] = Math.Min(periods[peak], period);
        }
    }

    public ReadOnlySpan<Visit> DueIn(int sweep) => due[Math.Min(int.TrailingZeroCount(sweep), due.Length - 1)];
}
