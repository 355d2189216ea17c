using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ionweave.Inference.Numerics;

/// <summary>
/// Vector sums of a fixed width. A library's follow the processor's, which changes the order of adding and so the last bits.
/// </summary>
internal static class FixedOrder
{
    public static double Sum(ReadOnlySpan<double> values)
    {
        var sums = Vector256<double>.Zero;
        var wide = MemoryMarshal.Cast<double, Vector256<double>>(values);
        foreach (var four in wide)
            sums += four;
        var sum = sums[0] + sums[1] + sums[2] + sums[3];
        foreach (var value in values[(4 * wide.Length)..])
            sum += value;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector256<double>.Zero;
        var wideA = MemoryMarshal.Cast<double, Vector256<double>>(a);
        var wideB = MemoryMarshal.Cast<double, Vector256<double>>(b);
        for (var i = 0; i < wideA.Length; i++)
            sums += wideA[i] * wideB[i];
        var sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (var i = 4 * wideA.Length; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
