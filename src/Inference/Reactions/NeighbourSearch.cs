using System.Numerics;
using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>
/// Looks up what each change makes of each formula. A formula's hash is linear in its atoms, so the hash of a product is a sum, and no
/// product is built. Most products are not listed, and a filter that fits the processor's cache says so.
/// </summary>
internal sealed class NeighbourSearch
{
    private const double SameMassDa = 1e-7;
    private const int BlockFormulas = 8192;
    private const int FilterBitsPerSlot = 8;

    private readonly double[] masses;
    private readonly ulong[] hashes;
    private readonly double[] changeMasses;
    private readonly ulong[] changeHashes;
    private readonly ulong[] filter;
    private readonly int filterShift;
    private readonly int slotShift;

    // One more than a formula's index, at or after the slot of its hash.
    private readonly int[] slots;

    public NeighbourSearch(Formula[] formulas, Formula[] changes)
    {
        // In this order the neighbours of formulas that ascend in mass are found sorted.
        changes = [.. changes.OrderBy(change => change.MonoisotopicMass)];
        changeMasses = Array.ConvertAll(changes, change => change.MonoisotopicMass);
        changeHashes = Array.ConvertAll(changes, Hash);
        masses = new double[formulas.Length];
        hashes = new ulong[formulas.Length];
        Parallel.For(0, Blocks, block =>
        {
            var (first, end) = Bounds(block);

            // Formulas lie far apart in memory, and the first loop fetches them side by side.
            for (var f = first; f < end; f++)
                masses[f] = formulas[f].IsEmpty ? 0 : formulas[f].MonoisotopicMass;
            for (var f = first; f < end; f++)
                hashes[f] = Hash(formulas[f]);
        });

        slots = new int[BitOperations.RoundUpToPowerOf2((uint)Math.Max(64, 2 * formulas.Length))];
        filter = new ulong[slots.Length / (64 / FilterBitsPerSlot)];
        slotShift = 64 - int.Log2(slots.Length);
        filterShift = slotShift - int.Log2(FilterBitsPerSlot);
        for (var f = 0; f < hashes.Length; f++)
        {
            var bit = hashes[f] >> filterShift;
            filter[bit / 64] |= 1UL << (int)(bit % 64);
            var slot = (int)(hashes[f] >> slotShift);
            while (slots[slot] > 0)
                slot = (slot + 1) & (slots.Length - 1);
            slots[slot] = f + 1;
        }
    }

    private int Blocks => (masses.Length + BlockFormulas - 1) / BlockFormulas;

    public Connections Connect()
    {
        var starts = new int[masses.Length + 1];
        var ofBlock = new int[Blocks][];
        Parallel.For(0, Blocks, block =>
        {
            var found = new List<int>();
            var passed = new int[changeHashes.Length];
            var occupants = new int[changeHashes.Length];
            var (first, end) = Bounds(block);
            for (var f = first; f < end; f++)
                starts[f + 1] = AddNeighbours(f, found, passed, occupants);
            ofBlock[block] = [.. found];
        });
        Arrays.Accumulate(starts);
        return new Connections(starts, Arrays.Join(ofBlock, block => block));
    }

    private static ulong Hash(Formula formula)
    {
        var hash = 0UL;
        foreach (var (element, count) in formula.Atoms)
            hash += (ulong)count * (ulong)(new RandomStream(element.HillRank).NextDouble() * ulong.MaxValue);
        return hash;
    }

    private (int First, int End) Bounds(int block) => (block * BlockFormulas, Math.Min(masses.Length, (block + 1) * BlockFormulas));

    /// <summary>Three loops, so that in the first two no read from memory waits for the one before.</summary>
    private int AddNeighbours(int formula, List<int> found, int[] passed, int[] occupants)
    {
        var hash = hashes[formula];
        var count = 0;
        for (var change = 0; change < changeHashes.Length; change++)
        {
            var bit = (hash + changeHashes[change]) >> filterShift;
            passed[count] = change;
            count += (int)(filter[bit / 64] >> (int)(bit % 64)) & 1;
        }

        for (var i = 0; i < count; i++)
            occupants[i] = slots[(hash + changeHashes[passed[i]]) >> slotShift];

        var before = found.Count;
        for (var i = 0; i < count; i++)
        {
            var wanted = hash + changeHashes[passed[i]];
            var mass = masses[formula] + changeMasses[passed[i]];
            var slot = (int)(wanted >> slotShift);
            var other = occupants[i] - 1;
            while (other >= 0 && !(hashes[other] == wanted && Math.Abs(masses[other] - mass) < SameMassDa))
            {
                slot = (slot + 1) & (slots.Length - 1);
                other = slots[slot] - 1;
            }

            if (other >= 0)
                found.Add(other);
        }

        CollectionsMarshal.AsSpan(found)[before..].Sort();
        return found.Count - before;
    }
}
