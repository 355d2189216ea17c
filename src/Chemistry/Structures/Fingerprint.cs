using System.Runtime.InteropServices;
using static System.Numerics.BitOperations;

namespace Ionweave.Chemistry.Structures;

/// <summary>A structure's features, hashed into a fixed number of bits. Stored models depend on which bits are set.</summary>
internal sealed class Fingerprint
{
    public const int CircularBits = 2048;
    public const int PathBits = 1024;

    private const int Radius = 2;
    private const int MaxPathBonds = 7;

    private readonly ulong[] words;

    private Fingerprint(int bits) => words = new ulong[bits / 64];

    public int Count { get; private set; }

    public IEnumerable<int> SetBits
    {
        get
        {
            for (var w = 0; w < words.Length; w++)
            {
                for (var rest = words[w]; rest != 0; rest &= rest - 1)
                    yield return (64 * w) + TrailingZeroCount(rest);
            }
        }
    }

    /// <summary>Atom environments out to two bonds, like ECFP4.</summary>
    /// <param name="withRepeats">Each repeat of an environment sets a further bit, so that chain lengths and sizes tell.</param>
    public static Fingerprint Circular(Molecule molecule, bool withRepeats = false)
    {
        var print = new Fingerprint(CircularBits);
        var repeats = new Dictionary<ulong, ulong>();
        var layers = AtomEnvironments.Of(molecule, Radius);
        for (var radius = 0; radius <= Radius; radius++)
        {
            for (var a = 0; a < molecule.Atoms.Length; a++)
            {
                // A terminal atom's wider environments only repeat its neighbour's.
                if (radius > 1 && molecule.Neighbours[a].Length == 1)
                    continue;
                var hash = layers[radius][a];
                print.Set(withRepeats ? StableHash.Of(hash, CollectionsMarshal.GetValueRefOrAddDefault(repeats, hash, out _)++) : hash);
            }
        }

        return print;
    }

    /// <summary>Unbranched paths of one to seven bonds, by element, aromaticity and bond order.</summary>
    public static Fingerprint Paths(Molecule molecule)
    {
        var print = new Fingerprint(PathBits);
        var kinds = Array.ConvertAll(molecule.Atoms, atom => StableHash.OfNumbers(atom.MassNumber, atom.IsAromatic ? 1 : 0));
        var isOnPath = new bool[kinds.Length];
        for (var start = 0; start < kinds.Length; start++)
            Extend(start, kinds[start], kinds[start], 1, 0);
        return print;

        // The path is a polynomial in Base, kept for both directions so that either end gives the same bit.
        void Extend(int atom, ulong forward, ulong backward, ulong power, int length)
        {
            const ulong Base = 0x100000001B3;
            if (length > 0)
                print.Set(StableHash.Of(Math.Min(forward, backward), 0));
            if (length == MaxPathBonds)
                return;
            isOnPath[atom] = true;
            foreach (var (next, bond) in molecule.Neighbours[atom])
            {
                var order = (ulong)molecule.Bonds[bond].Order;
                if (!isOnPath[next])
                {
                    var ahead = (((forward * Base) + order) * Base) + kinds[next];
                    Extend(next, ahead, backward + (power * Base * (order + (Base * kinds[next]))), power * Base * Base, length + 1);
                }
            }

            isOnPath[atom] = false;
        }
    }

    /// <summary>Shared bits over all bits, and 0 if neither has any.</summary>
    public float Tanimoto(Fingerprint other)
    {
        var shared = 0;
        for (var w = 0; w < words.Length; w += 8)
        {
            // Eight words at a time need one check of bounds.
            ReadOnlySpan<ulong> a = words.AsSpan(w, 8);
            ReadOnlySpan<ulong> b = other.words.AsSpan(w, 8);
            shared += PopCount(a[0] & b[0]) + PopCount(a[1] & b[1]) + PopCount(a[2] & b[2]) + PopCount(a[3] & b[3]);
            shared += PopCount(a[4] & b[4]) + PopCount(a[5] & b[5]) + PopCount(a[6] & b[6]) + PopCount(a[7] & b[7]);
        }

        return shared == 0 ? 0 : (float)shared / (Count + other.Count - shared);
    }

    private void Set(ulong hash)
    {
        var bit = (int)(hash & (ulong)((64 * words.Length) - 1));
        Count += (int)(~words[bit / 64] >> bit) & 1;
        words[bit / 64] |= 1UL << bit;
    }
}
