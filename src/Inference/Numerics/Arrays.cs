namespace Ionweave.Inference.Numerics;

internal static class Arrays
{
    public static T[] At<T>(this T[] values, ReadOnlySpan<int> indices)
    {
        var selected = new T[indices.Length];

        // Through a span, storing a reference need not look at the object for its type.
        var places = selected.AsSpan();
        for (var i = 0; i < indices.Length; i++)
            places[i] = values[indices[i]];
        return selected;
    }

    /// <summary>Some rows of a matrix that is stored row by row.</summary>
    public static T[] RowsAt<T>(this T[] values, int[] rows, int width)
    {
        var selected = new T[rows.Length * width];
        for (var i = 0; i < rows.Length; i++)
            values.AsSpan(rows[i] * width, width).CopyTo(selected.AsSpan(i * width));
        return selected;
    }

    public static T[] Filled<T>(int length, T value)
    {
        var values = new T[length];
        Array.Fill(values, value);
        return values;
    }

    /// <summary>A function's values from 0 up. A long array is filled on all threads, or in a task on those that it can borrow.</summary>
    public static T[] InParallel<T>(int length, Func<int, T> value)
    {
        const int Block = 8192;
        var values = new T[length];
        var blocks = (length + Block - 1) / Block;
        if (Cores.IsInTask)
            Cores.For(blocks, _ => Fill);
        else
            Parallel.For(0, blocks, Fill);
        return values;

        void Fill(int block)
        {
            for (var i = block * Block; i < Math.Min(length, (block + 1) * Block); i++)
                values[i] = value(i);
        }
    }

    /// <summary>For each number, its place in a permutation.</summary>
    public static int[] Inverse(int[] permutation)
    {
        var places = new int[permutation.Length];
        for (var i = 0; i < places.Length; i++)
            places[permutation[i]] = i;
        return places;
    }

    /// <summary>Adds arrays of one length, element by element.</summary>
    public static double[] Add(IEnumerable<double[]> arrays) => arrays.Aggregate((total, next) => [.. total.Zip(next, (a, b) => a + b)]);

    /// <summary>Each value's share of the sum.</summary>
    public static double[] Normalise(double[] values)
    {
        var total = values.Sum();
        return Array.ConvertAll(values, value => value / total);
    }

    /// <summary>Turns counts into their running totals.</summary>
    public static void Accumulate(Span<int> counts)
    {
        for (var i = 1; i < counts.Length; i++)
            counts[i] += counts[i - 1];
    }

    /// <summary>The indices that sort the values, ties in their present order.</summary>
    public static int[] SortOrder(double[] values) => BucketSort.Order(values);

    /// <summary>The first index whose value is not below the given one.</summary>
    public static int LowerBound(this double[] sorted, double value) => sorted.LowerBound(value, 0, sorted.Length);

    /// <summary>Likewise, where it is known to lie from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public static int LowerBound(this double[] sorted, double value, int low, int high)
    {
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (sorted[middle] < value)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Likewise among whole numbers that all differ.</summary>
    public static int LowerBound(this int[] sorted, int value) => Array.BinarySearch(sorted, value) is var at && at < 0 ? ~at : at;

    /// <summary>Of the finite values; NaN if there are none.</summary>
    public static double MeanOfKnown(this IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <inheritdoc cref="MeanOfKnown"/>
    public static double MedianOfKnown(this IEnumerable<double> values) =>
        values.Where(double.IsFinite).Sorted() is [_, ..] known ? known.Quantile(0.5) : double.NaN;

    /// <summary>Interpolates between order statistics, as R's default does.</summary>
    public static double Quantile(this double[] sorted, double share)
    {
        var position = share * (sorted.Length - 1);
        var below = (int)position;
        return below + 1 < sorted.Length ? sorted[below] + ((position - below) * (sorted[below + 1] - sorted[below])) : sorted[below];
    }

    public static double[] Sorted(this IEnumerable<double> values)
    {
        var all = values as double[] ?? [.. values];
        return all.At(SortOrder(all));
    }

    /// <summary>A lone part that is a whole array is not copied.</summary>
    public static T[] Join<T>(ArraySegment<T>[] parts) =>
        parts is [{ Array: { } whole } only] && only.Count == whole.Length ? whole : Copied(parts);

    /// <summary>Joins the parts' items in a new array.</summary>
    public static TItem[] Join<TPart, TItem>(TPart[] parts, Func<TPart, TItem[]> items) =>
        Copied(Array.ConvertAll(parts, part => new ArraySegment<TItem>(items(part))));

    private static T[] Copied<T>(ArraySegment<T>[] parts)
    {
        var all = GC.AllocateUninitializedArray<T>(parts.Sum(part => part.Count));
        var next = 0;
        foreach (var part in parts)
        {
            part.CopyTo(all, next);
            next += part.Count;
        }

        return all;
    }
}
