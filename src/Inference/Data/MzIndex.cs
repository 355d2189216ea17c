using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>Finds peaks by m/z in constant time, through bins that are mostly empty.</summary>
internal sealed class MzIndex
{
    private const int MaxBins = 1 << 21;

    private readonly Buckets bins;
    private readonly double lowestMz;
    private readonly double binsPerMz;

    /// <param name="binsPerPeak">Peaks crowd into a third of each nominal mass, and most look-ups should find an empty bin.</param>
    public MzIndex(double[] mz, int binsPerPeak = 16)
    {
        var binCount = (int)Math.Min(MaxBins, ((long)binsPerPeak * mz.Length) + 1);
        lowestMz = mz.Length > 0 ? mz.Min() : 0;
        binsPerMz = (binCount - 1) / Math.Max(1, mz.Length > 0 ? mz.Max() - lowestMz : 1);
        bins = new Buckets(Array.ConvertAll(mz, value => Math.Min(binCount - 1, (int)((value - lowestMz) * binsPerMz))), binCount);
    }

    /// <summary>Every peak within the tolerance, and some beside it that the caller must reject.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Near(double mz, double tolerancePpm) =>
        Around(mz * (1 - (tolerancePpm * 1e-6)), mz * (1 + (tolerancePpm * 1e-6)));

    /// <summary>Likewise for a range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Around(double lowMz, double highMz)
    {
        var first = (lowMz - lowestMz) * binsPerMz;
        var last = (highMz - lowestMz) * binsPerMz;
        return last < 0 || first >= bins.Count ? [] : bins.Range((int)Math.Max(first, 0), (int)Math.Min(last, bins.Count - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ErrorPpm(double observedMz, double theoreticalMz) => (observedMz - theoreticalMz) / theoreticalMz * 1e6;
}
