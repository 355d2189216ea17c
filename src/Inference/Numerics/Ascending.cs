namespace Ionweave.Inference.Numerics;

/// <summary>
/// Sorted values that are searched in constant time. In a million of them, each step of a bisection would miss the cache.
/// </summary>
internal sealed class Ascending
{
    private readonly int[] firstOfBin;
    private readonly double binsPerUnit;

    public Ascending(double[] values)
    {
        Values = values;
        firstOfBin = new int[values.Length + 2];
        binsPerUnit = values.Length > 0 ? values.Length / Math.Max(1, values[^1] - values[0]) : 0;
        foreach (var value in values)
            firstOfBin[BinOf(value) + 1]++;
        Arrays.Accumulate(firstOfBin);
    }

    public double[] Values { get; }

    /// <inheritdoc cref="Arrays.LowerBound(double[], double)"/>
    public int FirstFrom(double value)
    {
        if (Values.Length == 0)
            return 0;
        var bin = BinOf(value);
        return Values.LowerBound(value, firstOfBin[bin], firstOfBin[bin + 1]);
    }

    private int BinOf(double value) => (int)Math.Clamp((value - Values[0]) * binsPerUnit, 0, Values.Length);
}
