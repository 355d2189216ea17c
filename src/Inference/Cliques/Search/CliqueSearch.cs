using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>
/// Iterated local search for the partition of a block. Each step upsets a local optimum by splitting, dissolving or
/// merging cliques, moves single nodes until none gains, and is taken back if the likelihood fell.
/// </summary>
internal sealed class CliqueSearch
{
    private readonly CliqueBlock block;
    private readonly Partition partition;
    private readonly Stack<(int Node, int From)> moves = new();
    private readonly Queue<int> changed = new();
    private readonly bool[] isChanged;
    private readonly int[]?[] friends;
    private RandomStream random;

    private CliqueSearch(CliqueBlock block, RandomStream random)
    {
        this.block = block;
        this.random = random;
        partition = new Partition(block);
        isChanged = new bool[block.Size + 1];
        friends = new int[]?[block.Size];
    }

    /// <returns>For each node its clique, named by a number below the block's size.</returns>
    public static int[] Run(CliqueBlock block, RandomStream random, CancellationToken cancellation)
    {
        var search = new CliqueSearch(block, random);
        search.Begin();

        // Steps go to cliques in proportion to their size, and a large block has few cliques for its size.
        for (var step = 0; step < Math.Min(10 * block.Size, 100 + (block.Size / 10)); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            search.Step();
        }

        var cliques = search.partition.CliqueOf;
        var names = new int[block.Size];
        for (var node = 0; node < names.Length; node++)
            names[node] = cliques.IndexOf(cliques[node]);
        return names;
    }

    private void Begin()
    {
        var keys = new double[block.Size];
        for (var node = 0; node < keys.Length; node++)
            keys[node] = random.NextDouble();
        foreach (var node in Arrays.SortOrder(keys))
        {
            partition.Move(node, block.Start?[node] ?? partition.BestClique(node).Clique);
            MarkChanged(partition.CliqueOf[node]);
        }

        Descend();
    }

    private void Step()
    {
        moves.Clear();
        var before = partition.Total;
        var node = random.Next(block.Size);
        if (FriendsOf(node).Length == 0)
            return;
        switch (random.Next(4))
        {
            case 0:
                Dissolve(partition.CliqueOf[node]);
                break;
            case 1:
                Merge(partition.CliqueOf[node], partition.CliqueOf[FriendsOf(node)[random.Next(FriendsOf(node).Length)]]);
                break;
            default:
                SplitOff(node);
                break;
        }

        Descend();
        if (partition.Total >= before)
            return;
        while (moves.TryPop(out var move))
            partition.Move(move.Node, move.From);
    }

    /// <summary>Opens a clique with the node and some of its closest friends, wherever they are.</summary>
    private void SplitOff(int node)
    {
        var clique = partition.EmptyClique;
        var count = random.Next(Math.Min(FriendsOf(node).Length, partition.SizeOf(partition.CliqueOf[node]) + 3) + 1);
        Move(node, clique);
        foreach (var friend in FriendsOf(node).AsSpan(0, count))
        {
            if (partition.MayJoin(friend, clique))
                Move(friend, clique);
        }
    }

    private void Dissolve(int clique)
    {
        for (var node = 0; node < block.Size && partition.SizeOf(clique) > 0; node++)
        {
            if (partition.CliqueOf[node] == clique)
                Move(node, partition.BestClique(node, except: clique).Clique);
        }
    }

    /// <summary>Members that have a cosine of 0 with the other clique stay behind.</summary>
    private void Merge(int from, int into)
    {
        for (var node = 0; node < block.Size && from != into; node++)
        {
            if (partition.CliqueOf[node] == from && partition.MayJoin(node, into))
                Move(node, into);
        }
    }

    /// <summary>Only a member of a changed clique, or a node that it now attracts, can have a better place than before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend()
    {
        var cliqueOf = partition.CliqueOf;
        while (changed.TryDequeue(out var clique))
        {
            isChanged[clique] = false;
            var gains = partition.GainsIn(clique);
            for (var node = 0; node < cliqueOf.Length; node++)
            {
                if (cliqueOf[node] == clique)
                {
                    if (partition.BestClique(node) is var (best, gain) && gain > gains[node])
                        Move(node, best);
                }
                else if (gains[node] > 0 && gains[node] > partition.GainsIn(cliqueOf[node])[node])
                {
                    Move(node, clique);
                }
            }
        }
    }

    private void Move(int node, int clique)
    {
        moves.Push((node, partition.CliqueOf[node]));
        MarkChanged(partition.CliqueOf[node]);
        MarkChanged(clique);
        partition.Move(node, clique);
    }

    private void MarkChanged(int clique)
    {
        if (!isChanged[clique])
            changed.Enqueue(clique);
        isChanged[clique] = true;
    }

    /// <summary>The nodes that it gains by sharing a clique with, best first.</summary>
    private int[] FriendsOf(int node)
    {
        if (friends[node] is { } known)
            return known;
        var keys = new List<long>();
        var row = block[node];
        for (var other = 0; other < row.Length; other++)
        {
            if (row[other] > 0)
                keys.Add(((long)-row[other] << 32) + other);
        }

        keys.Sort();
        return friends[node] = [.. keys.ConvertAll(key => (int)key)];
    }
}
