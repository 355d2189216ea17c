using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>A block's nodes in cliques, with what each node would gain in each clique, so that any move is priced by a look-up.</summary>
internal sealed class Partition
{
    private const int Unplaced = -1;

    private readonly CliqueBlock block;
    private readonly long[][] gains;
    private readonly int[] cliqueOf,
        sizes,
        cliquesInUseFirst,
        placeOfClique;
    private int usedCount;

    /// <summary>Begins with no node placed.</summary>
    public Partition(CliqueBlock block)
    {
        this.block = block;
        gains = new long[block.Size + 1][];
        sizes = new int[block.Size + 1];
        cliqueOf = Arrays.Filled(block.Size, Unplaced);
        cliquesInUseFirst = [.. Enumerable.Range(0, block.Size + 1)];
        placeOfClique = [.. cliquesInUseFirst];
    }

    /// <summary>The sum of the gains within cliques.</summary>
    public long Total { get; private set; }

    public ReadOnlySpan<int> CliqueOf => cliqueOf;

    public int EmptyClique => cliquesInUseFirst[usedCount];

    /// <summary>For each node, its gain with the clique's members.</summary>
    public ReadOnlySpan<long> GainsIn(int clique) => gains[clique];

    public int SizeOf(int clique) => sizes[clique];

    public bool MayJoin(int node, int clique) => sizes[clique] == 0 || gains[clique][node] > CliqueBlock.LeastLawfulSum;

    /// <summary>Where the node gains most, apart from one clique. That is an empty clique if it gains nowhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Clique, long Gain) BestClique(int node, int except = Unplaced)
    {
        var best = EmptyClique;
        var bestGain = 0L;
        foreach (var clique in cliquesInUseFirst.AsSpan(0, usedCount))
        {
            if (gains[clique][node] > bestGain && clique != except)
            {
                best = clique;
                bestGain = gains[clique][node];
            }
        }

        return (best, bestGain);
    }

    public void Move(int node, int clique)
    {
        if (cliqueOf[node] is var from and not Unplaced)
        {
            Total -= gains[from][node];
            AddRow(gains[from], block[node], subtract: true);
            if (--sizes[from] == 0)
                Place(from, --usedCount);
        }

        if (sizes[clique]++ == 0)
            Place(clique, usedCount++);
        Total += (gains[clique] ??= new long[block.Size])[node];
        AddRow(gains[clique], block[node], subtract: false);
        cliqueOf[node] = clique;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(Span<long> sums, ReadOnlySpan<int> row, bool subtract)
    {
        var wide = MemoryMarshal.Cast<long, Vector<long>>(sums);
        var narrow = MemoryMarshal.Cast<int, Vector<int>>(row);
        for (var i = 0; i < narrow.Length; i++)
        {
            Vector.Widen(narrow[i], out var low, out var high);
            wide[2 * i] += subtract ? -low : low;
            wide[(2 * i) + 1] += subtract ? -high : high;
        }

        for (var i = narrow.Length * Vector<int>.Count; i < row.Length; i++)
            sums[i] += subtract ? -(long)row[i] : row[i];
    }

    private void Place(int clique, int place)
    {
        var other = cliquesInUseFirst[place];
        cliquesInUseFirst[place] = clique;
        cliquesInUseFirst[placeOfClique[clique]] = other;
        placeOfClique[other] = placeOfClique[clique];
        placeOfClique[clique] = place;
    }
}
