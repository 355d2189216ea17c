using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>Every formula's neighbours, listed in advance.</summary>
/// <param name="Starts">Where each formula's neighbours begin, and at last their total.</param>
internal sealed record Connections(int[] Starts, int[] Neighbours) : INeighbours
{
    public ILookup<string, int>? NeighboursOfCompound { get; init; }

    public int FormulaCount => Starts.Length - 1;

    public ReadOnlySpan<int> this[int formula] => Neighbours.AsSpan(Starts[formula], Starts[formula + 1] - Starts[formula]);

    /// <param name="pairs">Each pair of different formulas once, in either order.</param>
    public static Connections Of(int formulaCount, (int First, int Second)[] pairs)
    {
        var starts = new int[formulaCount + 1];
        foreach (var (first, second) in pairs)
        {
            starts[first + 1]++;
            starts[second + 1]++;
        }

        Arrays.Accumulate(starts);
        var next = starts[..^1];
        var neighbours = new int[starts[^1]];
        foreach (var (first, second) in pairs)
        {
            neighbours[next[first]++] = second;
            neighbours[next[second]++] = first;
        }
        Parallel.For(0, formulaCount, formula => neighbours.AsSpan(starts[formula]..starts[formula + 1]).Sort());
        return new Connections(starts, neighbours);
    }

    public Connections ListAll() => this;

    /// <summary>The connections among these ascending formulas, which are numbered anew by their place in the list.</summary>
    public static Connections Among(INeighbours all, int[] formulas)
    {
        var places = new int[all.FormulaCount];
        for (var i = 0; i < formulas.Length; i++)
            places[formulas[i]] = i + 1;
        var starts = new int[formulas.Length + 1];
        var neighbours = new List<int>();
        for (var i = 0; i < formulas.Length; i++)
        {
            foreach (var neighbour in all[formulas[i]])
            {
                if (places[neighbour] > 0)
                    neighbours.Add(places[neighbour] - 1);
            }

            starts[i + 1] = neighbours.Count;
        }

        return new Connections(starts, [.. neighbours]);
    }
}
