using System.Runtime.InteropServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Takes a run's spectra one at a time, in any order, and keeps only what falls in the peaks' boxes.</summary>
internal sealed class ProfileCollector
{
    private const int TimeBins = 128;

    // A point may miss the bound that it set, once that has been converted from minutes or written with 15 digits.
    private const double SlackSeconds = 1e-9;
    private const double MzSlack = 1e-12;

    // Our centroid of a profile peak is not exactly the one that the peak picker saw.
    private const double CentroidSlack = 5e-6;

    private readonly PeakBox[] boxes;
    private readonly List<Point>?[] traces;
    private readonly List<int>[] peaksInBin = new List<int>[TimeBins];
    private readonly List<double> scanSeconds = [];
    private readonly List<ScanCover> covers = [];
    private readonly double firstSeconds,
        binsPerSecond;

    public ProfileCollector(PeakBox[] boxes)
    {
        this.boxes = boxes;
        traces = new List<Point>?[boxes.Length];
        firstSeconds = boxes.Min(box => box.RtMinSeconds);
        binsPerSecond = TimeBins / Math.Max(1, boxes.Max(box => box.RtMaxSeconds) - firstSeconds);
        for (var bin = 0; bin < TimeBins; bin++)
            peaksInBin[bin] = [];
        foreach (var peak in Arrays.SortOrder(Array.ConvertAll(boxes, box => box.MzMin)))
        {
            for (var bin = BinOf(boxes[peak].RtMinSeconds - SlackSeconds); bin <= BinOf(boxes[peak].RtMaxSeconds + SlackSeconds); bin++)
                peaksInBin[bin].Add(peak);
        }
    }

    /// <summary>Reorders and overwrites the points.</summary>
    /// <param name="window">The scan window, if the file declares one.</param>
    public void Add(
        double rtSeconds,
        Span<double> mz,
        Span<double> intensities,
        bool isProfile,
        (double Low, double High)? window = null,
        double mobility = double.NaN
    )
    {
        if (!IsAscending(mz))
            mz.Sort(intensities);
        if (isProfile)
            mz = mz[..Centroids.PickInPlace(mz, intensities)];
        var (lowMz, highMz) = window ?? (mz.IsEmpty ? (double.NaN, double.NaN) : (mz[0], mz[^1]));
        covers.Add(new ScanCover(lowMz, highMz, window is not null, mobility));
        var slack = isProfile ? CentroidSlack : MzSlack;
        var first = 0;
        foreach (var peak in peaksInBin[BinOf(rtSeconds)])
        {
            ref readonly var box = ref boxes[peak];
            if (rtSeconds < box.RtMinSeconds - SlackSeconds || rtSeconds > box.RtMaxSeconds + SlackSeconds)
                continue;
            while (first < mz.Length && mz[first] < box.MzMin * (1 - slack))
                first++;
            var end = first;
            var sum = 0.0;
            var highest = 0.0;
            for (; end < mz.Length && mz[end] <= box.MzMax * (1 + slack); end++)
            {
                sum += intensities[end];
                highest = Math.Max(highest, intensities[end]);
            }

            // The mean is CliqueMS's rule. In a box of our own, which is wider, noise beside the peak would halve it.
            if (sum > 0)
                (traces[peak] ??= []).Add(new Point(scanSeconds.Count, box.IsSearch ? highest : sum / (end - first)));
        }

        scanSeconds.Add(rtSeconds);
    }

    /// <param name="mayHaveDrifted">Whether the times to search around are a cohort's, and not this run's own.</param>
    public RunProfiles Finish(bool mayHaveDrifted = false)
    {
        double[] asRead = [.. scanSeconds];
        var order = Arrays.SortOrder(asRead);
        var cycles = ScanCycles.Of(asRead.At(order), covers.ToArray().At(order));
        double[] seconds =
        [
            .. order
                .Index()
                .GroupBy(scan => cycles[scan.Index], scan => asRead[scan.Item])
                .Select(cycle => (cycle.First() + cycle.Last()) / 2),
        ];
        var cycleOfScan = cycles.At(Arrays.Inverse(order));

        var profiles = Arrays.Filled(boxes.Length, ElutionProfile.Empty);
        var shift = new RunShift(mayHaveDrifted ? Sightings(asRead) : []);
        var scratch = new double[seconds.Length];
        for (var peak = 0; peak < boxes.Length; peak++)
        {
            if (traces[peak] is not { } points)
                continue;
            var box = boxes[peak];
            var first = seconds.LowerBound(box.RtMinSeconds - (2 * SlackSeconds));
            var end = seconds.LowerBound(box.RtMaxSeconds + (2 * SlackSeconds));
            var trace = scratch.AsSpan(first..end);
            trace.Clear();
            foreach (var point in points)
                scratch[cycleOfScan[point.Scan]] += point.Intensity;
            var range = box.IsSearch ? PeakEdges.Find(trace, seconds.AsSpan(first..end), box.ApexSeconds + shift.At(box.ApexSeconds)) : ..;
            profiles[peak] = new ElutionProfile(first + range.Start.Value, trace[range]);
            traces[peak] = null;
        }

        return new RunProfiles(seconds, profiles) { Spectra = asRead.Length };
    }

    private static bool IsAscending(ReadOnlySpan<double> mz)
    {
        for (var i = 1; i < mz.Length; i++)
        {
            if (mz[i] < mz[i - 1])
                return false;
        }

        return true;
    }

    private List<(double, double, double)> Sightings(double[] secondsOfScan)
    {
        var sightings = new List<(double, double, double)>();
        foreach (var (box, points) in boxes.Zip(traces))
        {
            var top = new Point(0, 0);
            foreach (var point in CollectionsMarshal.AsSpan(points))
            {
                if (point.Intensity > top.Intensity && Math.Abs(secondsOfScan[point.Scan] - box.ApexSeconds) <= RunShift.MaxSeconds)
                    top = point;
            }

            if (top.Intensity > 0)
                sightings.Add((box.ApexSeconds, secondsOfScan[top.Scan], top.Intensity));
        }

        return sightings;
    }

    private int BinOf(double seconds) => (int)Math.Clamp((seconds - firstSeconds) * binsPerSecond, 0, TimeBins - 1);

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Point(int Scan, double Intensity);
}
