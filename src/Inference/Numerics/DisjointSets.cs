namespace Ionweave.Inference.Numerics;

/// <summary>Union-find, in which each set is named by its lowest member.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (parents[item] != item)
        {
            parents[item] = parents[parents[item]];
            item = parents[item];
        }
        return item;
    }

    public void Join(int first, int second)
    {
        first = Find(first);
        second = Find(second);
        parents[Math.Max(first, second)] = Math.Min(first, second);
    }

    public int[] SetOfEach()
    {
        for (var item = 0; item < parents.Length; item++)
            parents[item] = Find(item);
        return (int[])parents.Clone();
    }
}
