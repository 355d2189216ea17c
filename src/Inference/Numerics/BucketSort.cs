using System.Buffers;
using System.Numerics;

namespace Ionweave.Inference.Numerics;

/// <summary>
/// A stable sort that deals values into up to 2,048 buckets by their bits, and does so again within a crowded bucket. It spares most
/// comparisons, whose branches no processor can predict.
/// </summary>
internal static class BucketSort
{
    private const int FewValues = 24;
    private const int MaxBucketBits = 11;

    // The pool would keep a larger array for every thread that had used one.
    private const int MaxPooled = 1 << 19;

    /// <summary>The indices that sort the values, NaN first.</summary>
    public static int[] Order(ReadOnlySpan<double> values)
    {
        var pooled = 2 * values.Length <= MaxPooled ? ArrayPool<Entry>.Shared.Rent(2 * values.Length) : new Entry[2 * values.Length];
        var entries = pooled.AsSpan(0, values.Length);
        for (var i = 0; i < entries.Length; i++)
            entries[i] = new Entry(KeyOf(values[i]), i);
        Sort(entries, pooled.AsSpan(values.Length, values.Length));
        var order = new int[values.Length];
        for (var i = 0; i < order.Length; i++)
            order[i] = entries[i].Index;
        if (pooled.Length <= MaxPooled)
            ArrayPool<Entry>.Shared.Return(pooled);
        return order;
    }

    /// <summary>Ascends with the value. Adding 0 makes the two zeros one.</summary>
    private static ulong KeyOf(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return double.IsNaN(value) ? 0 : (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }

    private static void Sort(Span<Entry> entries, Span<Entry> spare)
    {
        if (entries.Length > FewValues)
            Deal(entries, spare);

        // Nothing is now farther from its place than a small bucket is long.
        for (var next = 1; next < entries.Length; next++)
        {
            var entry = entries[next];
            var place = next;
            for (; place > 0 && entries[place - 1].Key > entry.Key; place--)
                entries[place] = entries[place - 1];
            entries[place] = entry;
        }
    }

    private static void Deal(Span<Entry> entries, Span<Entry> spare)
    {
        var lowest = ulong.MaxValue;
        var highest = ulong.MinValue;
        foreach (var entry in entries)
        {
            lowest = Math.Min(lowest, entry.Key);
            highest = Math.Max(highest, entry.Key);
        }

        if (lowest == highest)
            return;
        var bits = Math.Min(MaxBucketBits, int.Log2(entries.Length) + 1);
        var shift = Math.Max(0, BitOperations.Log2(highest - lowest) + 1 - bits);
        Span<int> ends = stackalloc int[(1 << bits) + 1];
        foreach (var entry in entries)
            ends[(int)((entry.Key - lowest) >> shift) + 1]++;
        Arrays.Accumulate(ends);
        entries.CopyTo(spare);
        foreach (var entry in spare[..entries.Length])
            entries[ends[(int)((entry.Key - lowest) >> shift)]++] = entry;

        var start = 0;
        foreach (var end in ends)
        {
            if (end - start > FewValues)
                Deal(entries[start..end], spare);
            start = end;
        }
    }

    private readonly record struct Entry(ulong Key, int Index);
}
