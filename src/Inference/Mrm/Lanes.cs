using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ionweave.Inference.Mrm;

/// <summary>
/// Floats in groups of eight. Library routines add up in an order that follows the processor's vector width, and a task must
/// give the same result on every node.
/// </summary>
internal static class Lanes
{
    public const int Count = 8;

    public static int Padded(int length) => (length + Count - 1) / Count * Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Of(Span<float> padded) => MemoryMarshal.Cast<float, Vector256<float>>(padded);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<Vector256<float>> a, ReadOnlySpan<Vector256<float>> b)
    {
        Vector256<float> even = default;
        Vector256<float> odd = default;
        var i = 0;
        for (; i + 1 < a.Length; i += 2)
        {
            even = Vector256.FusedMultiplyAdd(a[i], b[i], even);
            odd = Vector256.FusedMultiplyAdd(a[i + 1], b[i + 1], odd);
        }

        return Sum((i < a.Length ? Vector256.FusedMultiplyAdd(a[i], b[i], even) : even) + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector256<float> lanes)
    {
        var half = lanes.GetLower() + lanes.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }

    /// <summary>1 or 0 without a branch, which the processor would often guess wrong.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountIfPositive(float value) => -BitConverter.SingleToInt32Bits(value) >>> 31;

    public static float Logistic(float logit) => 1 / (1 + MathF.Exp(-logit));
}
