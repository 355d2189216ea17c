namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Finds a chromatographic peak around a given time, by walking down both flanks to a gap, a valley or the baseline.</summary>
internal static class PeakEdges
{
    private const double MaxDriftSeconds = 15;
    private const double BaselineShare = 0.02;
    private const double ValleyShare = 0.6;
    private const double RiseFactor = 1.4;
    private const int MaxGapScans = 2;

    /// <returns>The peak's scans within the trace, which are none if nothing elutes near that time.</returns>
    public static Range Find(ReadOnlySpan<double> trace, ReadOnlySpan<double> seconds, double apexSeconds)
    {
        var smooth = Smooth(trace);
        var start = Start(smooth, seconds, apexSeconds);
        if (start < 0)
            return 0..0;
        var left = Walk(smooth, start, -1).Top;
        var right = Walk(smooth, start, 1).Top;
        var apex = smooth[left] > smooth[right] ? left : right;
        return Walk(smooth, apex, -1).Edge..(Walk(smooth, apex, 1).Edge + 1);
    }

    /// <summary>Averages over the scans that show the ion, so that one which misses it makes no valley, and a long gap stays 0.</summary>
    private static double[] Smooth(ReadOnlySpan<double> trace)
    {
        const int Reach = MaxGapScans;
        var smooth = new double[trace.Length];
        for (var i = 0; i < trace.Length; i++)
        {
            var sum = 0.0;
            var weights = 0.0;
            var before = -trace.Length - Reach;
            var after = 2 * (trace.Length + Reach);
            for (var j = Math.Max(0, i - Reach); j <= Math.Min(trace.Length - 1, i + Reach); j++)
            {
                if (trace[j] <= 0)
                    continue;
                var weight = Reach + 1 - Math.Abs(j - i);
                sum += weight * trace[j];
                weights += weight;
                before = j <= i ? j : before;
                after = j >= i ? Math.Min(after, j) : after;
            }

            smooth[i] = after - before <= MaxGapScans + 1 ? sum / weights : 0;
        }

        return smooth;
    }

    /// <summary>
    /// The scan at the given time, unless it is empty: then the run has drifted, and the strongest signal nearby is taken.
    /// </summary>
    private static int Start(double[] smooth, ReadOnlySpan<double> seconds, double apexSeconds)
    {
        var nearest = 0;
        var best = -1;
        var bestWeight = 0.0;
        for (var i = 0; i < smooth.Length; i++)
        {
            var distance = Math.Abs(seconds[i] - apexSeconds);
            if (distance < Math.Abs(seconds[nearest] - apexSeconds))
                nearest = i;
            if (distance <= MaxDriftSeconds && smooth[i] / (1 + (distance * distance)) is var weight && weight > bestWeight)
            {
                best = i;
                bestWeight = weight;
            }
        }

        return best >= 0 && smooth[nearest] > 0 ? nearest : best;
    }

    private static (int Top, int Edge) Walk(double[] smooth, int from, int step)
    {
        var top = from;
        var low = from;
        var last = from;
        for (var i = from + step; i >= 0 && i < smooth.Length && smooth[i] > BaselineShare * smooth[top]; last = i, i += step)
        {
            if (smooth[low] < ValleyShare * smooth[top] && smooth[i] > (RiseFactor * smooth[low]) + (BaselineShare * smooth[top]))
                return (top, low);
            if (smooth[i] > smooth[top])
            {
                top = i;
                low = i;
            }
            else if (smooth[i] < smooth[low])
            {
                low = i;
            }
        }

        return (top, last);
    }
}
