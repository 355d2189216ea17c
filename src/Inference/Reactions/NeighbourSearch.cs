using System.Numerics;
using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>
/// Looks up what each change makes of each formula. A formula's key is linear in its atoms, so the key of a product is a sum, and no
/// product is built. Each nominal mass has a table of its own, which stays in the cache while one change meets formulas of like mass.
/// </summary>
internal sealed class NeighbourSearch
{
    private const int BlockFormulas = 4096;
    private const int SlotsPerFormula = 4;

    private readonly Key[] keys;
    private readonly Key[] changes;

    // By nominal mass. The last is empty, and stands for every mass that no formula has.
    private readonly (int Start, int Mask)[] tables;

    // One more than a formula's index, at or after the slot of its hash.
    private readonly int[] slots;

    public NeighbourSearch(Formula[] formulas, Formula[] changes)
    {
        // In this order the neighbours of formulas that ascend in mass are found sorted.
        this.changes = [.. changes.OrderBy(change => change.MonoisotopicMass).Select(Key.Of)];
        keys = new Key[formulas.Length];
        Parallel.For(0, Blocks, block =>
        {
            var (first, end) = Bounds(block);

            // Formulas lie far apart in memory, and the first loop fetches them side by side.
            for (var f = first; f < end; f++)
                keys[f] = new Key(formulas[f].Atoms.Length, 0);
            for (var f = first; f < end; f++)
                keys[f] = Key.Of(formulas[f]);
        });

        var counts = new int[keys.Select(key => key.NominalMass).DefaultIfEmpty().Max() + 2];
        foreach (var key in keys)
            counts[key.NominalMass]++;
        tables = new (int, int)[counts.Length];
        var total = 0;
        for (var mass = 0; mass < counts.Length; mass++)
        {
            var size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, SlotsPerFormula * counts[mass]));
            tables[mass] = (total, size - 1);
            total += size;
        }

        slots = new int[total];
        for (var f = 0; f < keys.Length; f++)
        {
            var probe = 0;
            while (slots[Slot(keys[f], probe)] > 0)
                probe++;
            slots[Slot(keys[f], probe)] = f + 1;
        }
    }

    private int Blocks => (keys.Length + BlockFormulas - 1) / BlockFormulas;

    public Connections Connect()
    {
        var starts = new int[keys.Length + 1];
        var ofBlock = new int[Blocks][];
        Parallel.For(
            0,
            Blocks,
            () => new List<(int, int)>(),
            (block, _, pairs) =>
            {
                ofBlock[block] = NeighboursOf(block, pairs, starts);
                return pairs;
            },
            _ => { }
        );
        Arrays.Accumulate(starts);
        return new Connections(starts, Arrays.Join(ofBlock, block => block));
    }

    private (int First, int End) Bounds(int block) => (block * BlockFormulas, Math.Min(keys.Length, (block + 1) * BlockFormulas));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Slot(Key key, int probe)
    {
        var (start, mask) = tables[Math.Min((uint)key.NominalMass, (uint)tables.Length - 1)];
        return start + (((int)(key.Hash >> 32) + probe) & mask);
    }

    /// <param name="counts">Takes each formula's number of neighbours, one place further on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] NeighboursOf(int block, List<(int Formula, int Neighbour)> pairs, int[] counts)
    {
        var (first, end) = Bounds(block);
        var occupied = new int[end - first];
        pairs.Clear();
        foreach (var change in changes)
        {
            // Most slots are empty, but no branch could predict which.
            var count = 0;
            for (var f = first; f < end; f++)
            {
                occupied[count] = f;
                count += -slots[Slot(keys[f] + change, 0)] >>> 31;
            }

            foreach (var f in occupied.AsSpan(0, count))
            {
                var wanted = keys[f] + change;
                for (var probe = 0; slots[Slot(wanted, probe)] - 1 is >= 0 and var other; probe++)
                {
                    if (keys[other].Hash != wanted.Hash || keys[other].Mass != wanted.Mass)
                        continue;
                    pairs.Add((f, other));
                    counts[f + 1]++;
                    break;
                }
            }
        }

        int[] next = [0, .. counts.AsSpan((first + 1)..(end + 1))];
        Arrays.Accumulate(next);
        var neighbours = new int[pairs.Count];
        foreach (var (f, other) in pairs)
            neighbours[next[f - first]++] = other;
        for (var f = first; f < end; f++)
            neighbours.AsSpan(next[f - first] - counts[f + 1], counts[f + 1]).Sort();
        return neighbours;
    }

    /// <param name="Mass">In units of 2^-32 Da, so that sums are exact.</param>
    private readonly record struct Key(long Mass, ulong Hash)
    {
        public int NominalMass => (int)(Mass >> 32);

        public static Key operator +(Key left, Key right) => new(left.Mass + right.Mass, left.Hash + right.Hash);

        public static Key Of(Formula formula)
        {
            var key = default(Key);
            foreach (var (element, count) in formula.Atoms)
            {
                var hash = (ulong)(new RandomStream(element.HillRank).NextDouble() * ulong.MaxValue);
                key += new Key(count * (long)(element.MonoisotopicMass * (1L << 32)), (ulong)count * hash);
            }

            return key;
        }
    }
}
