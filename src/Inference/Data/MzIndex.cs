using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Data;

/// <summary>Finds peaks by m/z in constant time, through bins that hold about one peak each.</summary>
internal sealed class MzIndex
{
    private readonly Buckets bins;
    private readonly double lowestMz;
    private readonly double binsPerMz;

    public MzIndex(double[] mz)
    {
        // Peaks crowd into a third of each nominal mass, and most look-ups should find an empty bin.
        var binCount = (16 * mz.Length) + 1;
        lowestMz = mz.Length > 0 ? mz.Min() : 0;
        binsPerMz = (binCount - 1) / Math.Max(1, mz.Length > 0 ? mz.Max() - lowestMz : 1);
        bins = new Buckets(Array.ConvertAll(mz, value => Math.Min(binCount - 1, (int)((value - lowestMz) * binsPerMz))), binCount);
    }

    /// <summary>Every peak within the tolerance, and some beside it that the caller must reject.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Near(double mz, double tolerancePpm)
    {
        var reach = mz * tolerancePpm * 1e-6;
        var first = (mz - reach - lowestMz) * binsPerMz;
        var last = (mz + reach - lowestMz) * binsPerMz;
        return last < 0 || first >= bins.Count ? [] : bins.Range((int)Math.Max(first, 0), (int)Math.Min(last, bins.Count - 1));
    }

    public static double ErrorPpm(double observedMz, double theoreticalMz) => (observedMz - theoreticalMz) / theoreticalMz * 1e6;
}
