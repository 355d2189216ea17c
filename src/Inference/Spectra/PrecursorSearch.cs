using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Spectra;

/// <summary>Where a file's precursors lie against their features, in ppm or in seconds.</summary>
internal readonly record struct LinkWindow(double Offset, double Spread, double Reach)
{
    public bool Holds(double difference) => Math.Abs(difference - Offset) <= Reach;

    public double Density(double difference) => StudentT.Density(difference - Offset, Spread);
}

/// <summary>Finds the peak that a precursor was taken from, by m/z and time, and fits the windows for that to each file.</summary>
/// <param name="peaks">With the m/z that the table gives.</param>
internal sealed class PrecursorSearch(Peaks peaks, double windowPpm)
{
    private const double MaxReachPpm = 40;
    private const double MaxReachSeconds = 120;
    private const int MinPairs = 10;

    // An instrument notes a light precursor no better than one of this m/z.
    private const double FlatBelowMz = 150;

    private readonly MzIndex index = new(peaks.Mz);

    public double LatestSeconds { get; } = peaks.RtSeconds.Max();

    /// <summary>About half of a peak's width at its base, which grows with the length of the run.</summary>
    public double NearSeconds => Math.Clamp(0.01 * LatestSeconds, 6, 20);

    /// <summary>The peak that is likeliest to have given the most ions just then, or -1.</summary>
    public int Find(double mz, double seconds, LinkWindow mass, LinkWindow time)
    {
        var best = (Peak: -1, Weight: 0.0);
        foreach (var peak in Around(mz, mass))
        {
            var ppm = PpmOff(mz, peak);
            var apart = seconds - peaks.RtSeconds[peak];
            if (!mass.Holds(ppm) || !time.Holds(apart))
                continue;
            var weight = mass.Density(ppm) * time.Density(apart) * Math.Exp(peaks.LogIntensity[peak]);
            best = weight > best.Weight ? (peak, weight) : best;
        }

        return best.Peak;
    }

    public LinkWindow FitMass((double Mz, double Seconds)[] precursors)
    {
        var wide = new LinkWindow(0, MaxReachPpm / 2, 1.5 * MaxReachPpm);
        var time = new LinkWindow(0, NearSeconds, 3 * NearSeconds);
        var errors = precursors
            .Select(one => Find(one.Mz, one.Seconds, wide, time) is >= 0 and var peak ? PpmOff(one.Mz, peak) : double.NaN)
            .Where(double.IsFinite)
            .ToArray();
        if (errors.Length < MinPairs)
            return new LinkWindow(0, windowPpm / 2, Math.Max(windowPpm, MaxReachPpm / 2));
        var offset = errors.MedianOfKnown();
        var spread = 1.5 * errors.Select(error => Math.Abs(error - offset)).MedianOfKnown();
        return new LinkWindow(offset, Math.Max(1, spread), Math.Max(windowPpm, Math.Min(5 * spread, MaxReachPpm)));
    }

    /// <summary>
    /// The window doubles while that gains many more precursors than lie far from any feature of their m/z, as the ions of the solvent do.
    /// So it takes in a drift between runs, and targeted spectra whose time is only the middle of a window.
    /// </summary>
    public LinkWindow FitTime((double Mz, double Seconds)[] precursors, LinkWindow mass)
    {
        var gaps = Array.ConvertAll(precursors, one => NearestSeconds(one.Mz, one.Seconds, mass));
        var close = Array.FindAll(gaps, gap => Math.Abs(gap) <= MaxReachSeconds);
        var offset = close.Length < MinPairs ? 0 : close.MedianOfKnown();
        var distances = gaps.Select(gap => Math.Abs(gap - offset)).Sorted();
        var strayPerSecond = (Within(2 * MaxReachSeconds) - Within(MaxReachSeconds)) / MaxReachSeconds;
        var reach = NearSeconds;
        while (Math.Min(2 * reach, MaxReachSeconds) is var wider && wider > reach)
        {
            if (Within(wider) - Within(reach) < Math.Max(0.1 * Within(reach), (3 * strayPerSecond * (wider - reach)) + 3))
                break;
            reach = wider;
        }

        var spread = Within(reach) < MinPairs ? reach / 3 : 1.5 * distances[Within(reach) / 2];
        return new LinkWindow(offset, Math.Max(0.2, spread), reach);

        int Within(double seconds) => distances.LowerBound(Math.BitIncrement(seconds));
    }

    /// <summary>From the nearest peak of that m/z; infinite without one.</summary>
    public double NearestSeconds(double mz, double seconds, LinkWindow mass)
    {
        var nearest = double.PositiveInfinity;
        foreach (var peak in Around(mz, mass))
        {
            if (mass.Holds(PpmOff(mz, peak)) && Math.Abs(seconds - peaks.RtSeconds[peak]) < Math.Abs(nearest))
                nearest = seconds - peaks.RtSeconds[peak];
        }

        return nearest;
    }

    private ReadOnlySpan<int> Around(double mz, LinkWindow mass)
    {
        var reachDa = (Math.Abs(mass.Offset) + mass.Reach) * 1e-6 * Math.Max(mz, FlatBelowMz);
        return index.Around(mz - reachDa, mz + reachDa);
    }

    private double PpmOff(double mz, int peak) => (mz - peaks.Mz[peak]) / Math.Max(mz, FlatBelowMz) * 1e6;
}
