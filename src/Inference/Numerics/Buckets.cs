namespace Ionweave.Inference.Numerics;

/// <summary>The indices of a list grouped by a small integer key, in two flat arrays. Each group keeps the list's order.</summary>
internal readonly struct Buckets
{
    private readonly int[] starts;
    private readonly int[] members;

    /// <param name="keys">A negative key leaves its index out.</param>
    public Buckets(ReadOnlySpan<int> keys, int keyCount)
    {
        starts = new int[keyCount + 2];
        foreach (var key in keys)
        {
            if (key >= 0)
                starts[key + 2]++;
        }

        Arrays.Accumulate(starts);
        members = new int[starts[^1]];
        for (var i = 0; i < keys.Length; i++)
        {
            if (keys[i] >= 0)
                members[starts[keys[i] + 1]++] = i;
        }
    }

    public int Count => starts.Length - 2;

    public ReadOnlySpan<int> this[int key] => Range(key, key);

    public ReadOnlySpan<int> Range(int firstKey, int lastKey) => members.AsSpan(starts[firstKey], starts[lastKey + 1] - starts[firstKey]);
}
