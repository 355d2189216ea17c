using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Peaks that follow each other in time, with their profiles in every run, to be compared by one task.</summary>
/// <param name="OwnCount">The first peaks are the slice's own. The rest belong to later slices, and elute with them.</param>
internal sealed record ShapeSlice(int[] Peaks, double[] RtSeconds, int OwnCount, PackedProfiles[] Runs)
{
    private const int UsualPeaks = 1000;

    public static IEnumerable<ShapeSlice> Cut(double[] rtSeconds, double reachSeconds, PackedProfiles[] runs)
    {
        var byTime = Arrays.SortOrder(rtSeconds);
        var seconds = rtSeconds.At(byTime);
        for (var start = 0; start < byTime.Length; start += UsualPeaks)
        {
            var own = Math.Min(UsualPeaks, byTime.Length - start);
            var range = start..seconds.LowerBound(Math.BitIncrement(seconds[start + own - 1] + reachSeconds));
            var peaks = byTime[range];
            yield return new ShapeSlice(peaks, seconds[range], own, Array.ConvertAll(runs, run => run.Select(peaks)));
        }
    }

    public static PeakShapes Join(ShapePair[][] slices, PackedProfiles[] runs)
    {
        var pairs = Arrays.Join(slices, slice => slice);
        var byFirst = new Buckets(Array.ConvertAll(pairs, pair => pair.First), runs[0].Count);
        var sorted = pairs.At(byFirst.Range(0, byFirst.Count - 1));
        for (int peak = 0, start = 0; peak < byFirst.Count; start += byFirst[peak++].Length)
            sorted.AsSpan(start, byFirst[peak].Length).Sort(static (a, b) => a.Second - b.Second);
        return new PeakShapes([.. Enumerable.Range(0, runs[0].Count).Select(peak => Array.Exists(runs, run => run.Shows(peak)))], sorted);
    }

    /// <summary>The pairs whose earlier peak is the slice's own.</summary>
    public ShapePair[] Compare(double reachSeconds, CancellationToken cancellation)
    {
        var averager = new ShapeAverager(RtSeconds, reachSeconds, OwnCount);
        foreach (var run in Runs)
        {
            cancellation.ThrowIfCancellationRequested();
            averager.Add(run.Unpack());
        }

        return Array.ConvertAll(averager.Finish().Pairs, pair => new ShapePair(
            Math.Min(Peaks[pair.First], Peaks[pair.Second]),
            Math.Max(Peaks[pair.First], Peaks[pair.Second]),
            pair.Cosine
        ));
    }
}
