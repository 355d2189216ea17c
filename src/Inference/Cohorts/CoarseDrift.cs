using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// A first estimate of drift from pairs of which most may be wrong. It needs no starting value, so a large drift is found too.
/// </summary>
internal static class CoarseDrift
{
    private const int ShiftsEachWay = 120;
    private const int MaxStepsPerKnot = 15;

    // A lone chance vote scores 0.7, and a well supported knot about 3.
    private const double CostPerStep = 0.15;

    /// <summary>The middle of the densest stretch of mass errors.</summary>
    public static double OffsetPpm(List<LandmarkPair> pairs, double widthPpm)
    {
        var errors = pairs.Select(pair => pair.Ppm).Sorted();
        var most = 0;
        var offset = 0.0;
        for (int first = 0, end = 0; first < errors.Length; first++)
        {
            while (end < errors.Length && errors[end] <= errors[first] + widthPpm)
                end++;
            if (end - first > most)
            {
                most = end - first;
                offset = errors[(first + end) / 2];
            }
        }

        return offset;
    }

    public static double StepSeconds(double maxShiftSeconds) => maxShiftSeconds / ShiftsEachWay;

    /// <summary>Each pair votes for a shift at its time, and dynamic programming finds the steady path that gathers most votes.</summary>
    public static Curve Shift(Landmarks run, List<LandmarkPair> pairs, Grid times, double maxShiftSeconds)
    {
        var shifts = new Grid(-maxShiftSeconds, StepSeconds(maxShiftSeconds), (2 * ShiftsEachWay) + 1);
        var votes = Votes(run, pairs, times, shifts);
        var best = new double[shifts.Count];
        var cameFrom = new int[times.Count, shifts.Count];
        for (var knot = 0; knot < times.Count; knot++)
        {
            var next = Arrays.Filled(shifts.Count, double.NegativeInfinity);
            for (var shift = 0; shift < shifts.Count; shift++)
            {
                for (var from = Math.Max(0, shift - MaxStepsPerKnot); from <= Math.Min(shifts.Count - 1, shift + MaxStepsPerKnot); from++)
                {
                    if (best[from] - (CostPerStep * Math.Abs(shift - from)) is var score && score > next[shift])
                    {
                        next[shift] = score;
                        cameFrom[knot, shift] = from;
                    }
                }

                next[shift] += Math.Log(1 + votes[knot][shift]);
            }

            best = next;
        }

        var path = new double[times.Count];
        for (int knot = times.Count - 1, shift = Array.IndexOf(best, best.Max()); knot >= 0; shift = cameFrom[knot--, shift])
            path[knot] = shifts.Knot(shift);
        return new Curve(times, path);
    }

    private static double[][] Votes(Landmarks run, List<LandmarkPair> pairs, Grid times, Grid shifts)
    {
        // A contaminant that was picked at many times pairs with itself at every shift, and so gets little say in each.
        var partners = pairs.CountBy(pair => pair.Own).ToDictionary();
        var suitors = pairs.CountBy(pair => pair.Other).ToDictionary();
        var votes = Enumerable.Range(0, times.Count).Select(_ => new double[shifts.Count]).ToArray();
        foreach (var pair in pairs)
        {
            var time = times.Locate(run.RtSeconds[pair.Own]);
            var weight = 1.0 / Math.Max(partners[pair.Own], suitors[pair.Other]);
            foreach (var blur in (ReadOnlySpan<double>)[-0.5, 0.5])
            {
                var shift = shifts.Locate(pair.Seconds + (blur * shifts.Step));
                shift.Add(votes[time.Below], weight * (1 - time.Fraction));
                shift.Add(votes[time.Below + 1], weight * time.Fraction);
            }
        }

        return votes;
    }
}
