using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Compares only the profiles that overlap, by sweeping over their first scans.</summary>
internal sealed class CosineSweep
{
    private readonly ElutionProfile[] profiles;
    private readonly int[] peaks;
    private readonly double[] firstScans;

    public CosineSweep(ElutionProfile[] profiles)
    {
        var starts = Array.ConvertAll(profiles, profile => profile.ScansSeen > 0 ? profile.FirstScan : double.MaxValue);
        peaks = Arrays.SortOrder(starts);
        this.profiles = profiles.At(peaks);
        firstScans = starts.At(peaks);
        Overlaps = new int[peaks.Length];
        var endingAt = new int[peaks.Length + 1];
        var open = 0;
        for (var i = 0; i < peaks.Length; i++)
        {
            var later = EndOfOverlaps(i) - i - 1;
            open -= endingAt[i];
            Overlaps[peaks[i]] = open++ + later;
            endingAt[i + 1 + later]++;
            OverlapCount += later;
        }
    }

    /// <summary>For each peak, how many others overlap it.</summary>
    public int[] Overlaps { get; }

    /// <summary>No more pairs than this have a cosine above 0.</summary>
    public long OverlapCount { get; }

    /// <summary>Visits each pair whose cosine is above 0 once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ForEach(Action<int, int, double> onPair)
    {
        for (var i = 0; i < peaks.Length; i++)
        {
            for (int j = i + 1, end = EndOfOverlaps(i); j < end; j++)
            {
                if (profiles[i].Cosine(profiles[j]) is > 0 and var cosine)
                    onPair(peaks[i], peaks[j], cosine);
            }
        }
    }

    private int EndOfOverlaps(int i) => Math.Max(i + 1, firstScans.LowerBound(profiles[i].EndScan));
}
