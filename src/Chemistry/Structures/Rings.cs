namespace Ionweave.Chemistry.Structures;

internal static class Rings
{
    private const int MaxRingsPerBond = 16;

    /// <summary>
    /// Gives each bond outside a spanning forest a random label, and each bond in it the XOR of those whose cycles pass through
    /// it. A set of bonds is then a cut if its labels XOR to 0 (Pritchard and Thurimella 2011).
    /// </summary>
    public static (ulong[] Labels, int Components) LabelCycles(Neighbour[][] neighbours, int bondCount)
    {
        var labels = new ulong[bondCount];
        var below = new ulong[neighbours.Length];
        var depths = new int[neighbours.Length];
        var components = 0;
        for (var root = 0; root < neighbours.Length; root++)
        {
            if (depths[root] == 0)
            {
                components++;
                Visit(root, -1, 1);
            }
        }

        return (labels, components);

        void Visit(int atom, int arrival, int depth)
        {
            depths[atom] = depth;
            foreach (var (other, bond) in neighbours[atom])
            {
                if (bond == arrival)
                    continue;
                if (depths[other] == 0)
                {
                    Visit(other, bond, depth + 1);
                    labels[bond] = below[other];
                }
                else
                {
                    labels[bond] = StableHash.OfNumbers(bond);
                }

                below[atom] ^= labels[bond];
            }
        }
    }

    /// <summary>
    /// Every shortest ring through each bond, as sorted bond numbers, using only the allowed atoms. Unlike a smallest set of
    /// smallest rings, this does not depend on the order of the atoms.
    /// </summary>
    public static List<int[]> Shortest(Molecule molecule, Predicate<int> isAllowed)
    {
        var rings = new List<int[]>();
        var distances = new int[molecule.Atoms.Length];
        var queue = new Queue<int>();
        var path = new Stack<int>();
        var labels = new HashSet<ulong>();
        var closing = 0;
        var found = 0;
        for (; closing < molecule.Bonds.Length; closing++)
        {
            // Bonds with one label lie on the same rings.
            var (from, to, _) = molecule.Bonds[closing];
            if (!molecule.IsRingBond(closing) || !isAllowed(from) || !isAllowed(to) || !labels.Add(molecule.CycleLabels[closing]))
                continue;
            Spread(from, to);
            found = 0;
            if (distances[to] > 0)
                WalkBack(to);
        }

        return rings;

        void Spread(int from, int to)
        {
            Array.Clear(distances);
            queue.Clear();
            distances[from] = 1;
            queue.Enqueue(from);
            while (distances[to] == 0 && queue.TryDequeue(out var atom))
            {
                foreach (var (other, bond) in molecule.Neighbours[atom])
                {
                    if (bond == closing || distances[other] > 0 || !molecule.IsRingBond(bond) || !isAllowed(other))
                        continue;
                    distances[other] = distances[atom] + 1;
                    queue.Enqueue(other);
                }
            }
        }

        void WalkBack(int atom)
        {
            if (distances[atom] == 1)
            {
                found++;
                int[] ring = [closing, .. path];
                Array.Sort(ring);
                if (!rings.Exists(known => known.AsSpan().SequenceEqual(ring)))
                    rings.Add(ring);
                return;
            }

            foreach (var (other, bond) in molecule.Neighbours[atom])
            {
                if (distances[other] != distances[atom] - 1 || found == MaxRingsPerBond)
                    continue;
                path.Push(bond);
                WalkBack(other);
                path.Pop();
            }
        }
    }
}
