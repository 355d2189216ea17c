namespace Ionweave.Chemistry.Structures;

/// <summary>
/// Hückel's 4n + 2 rule on single rings and on small fused sets of them, such as azulene. As in Daylight's and RDKit's
/// models, a ring carbonyl brings no electron and does not break the ring, so pyridone and uracil are aromatic.
/// </summary>
internal static class Aromaticity
{
    private const int Saturated = -1;
    private const int MaxFusedRings = 5;
    private const int MaxSets = 2000;

    /// <summary>Marks the aromatic atoms and bonds of a Kekulé structure.</summary>
    public static void Mark(Molecule molecule)
    {
        if (molecule.CycleRank == 0)
            return;
        var electrons = new int[molecule.Atoms.Length];
        for (var a = 0; a < electrons.Length; a++)
            electrons[a] = PiElectrons(molecule, a);
        var rings = Rings.Shortest(molecule, atom => electrons[atom] != Saturated);
        var sets = new Queue<int[]>(rings.Select((_, r) => new[] { r }));
        var seen = new HashSet<ulong>();
        var unmarked = rings.Count;
        while (unmarked > 0 && sets.TryDequeue(out var set))
        {
            var rim =
                set.Length == 1
                    ? rings[set[0]]
                    : [.. set.SelectMany(r => rings[r]).CountBy(b => b).Where(b => b.Value == 1).Select(b => b.Key)];
            if (MarkIfAromatic(molecule, rim, electrons) && set.Length == 1)
                unmarked--;
            for (var r = 0; r < rings.Count && set.Length < MaxFusedRings && seen.Count < MaxSets; r++)
            {
                if (set.Contains(r) || !Array.Exists(set, member => AreFused(rings[member], rings[r])))
                    continue;
                int[] larger = [.. set, r];
                Array.Sort(larger);
                if (seen.Add(StableHash.OfNumbers(larger)))
                    sets.Enqueue(larger);
            }
        }
    }

    private static bool AreFused(int[] ring, int[] other)
    {
        var shared = 0;
        foreach (var bond in ring)
            shared += other.Contains(bond) ? 1 : 0;
        return shared == 1;
    }

    private static bool MarkIfAromatic(Molecule molecule, int[] rim, int[] electrons)
    {
        // Each atom of a closed rim lies on two of its bonds.
        var total = rim.Sum(b => electrons[molecule.Bonds[b].From] + electrons[molecule.Bonds[b].To]) / 2;
        if (total % 4 != 2)
            return false;
        foreach (var b in rim)
        {
            var (from, to, _) = molecule.Bonds[b];
            molecule.Bonds[b] = new Bond(from, to, BondOrder.Aromatic);
            molecule.Atoms[from] = molecule.Atoms[from] with { IsAromatic = true };
            molecule.Atoms[to] = molecule.Atoms[to] with { IsAromatic = true };
        }

        return true;
    }

    private static int PiElectrons(Molecule molecule, int index)
    {
        var atom = molecule.Atoms[index];
        var neighbours = molecule.Neighbours[index];
        var connections = neighbours.Length + atom.Hydrogens;
        if (connections > 3 || !molecule.IsRingAtom(index))
            return Saturated;
        switch (molecule.BondOrderSum(index) - neighbours.Length)
        {
            case 0:
                return (atom.Symbol, atom.Charge, connections) switch
                {
                    ("N" or "P" or "As", 0, 3) or ("O" or "S" or "Se" or "Te", 0, 2) or ("C", -1, 3) or ("N", -1, 2) or ("S", 1, 3) => 2,
                    ("C", 1, 3) or ("B", 0, 3) => 0,
                    _ => Saturated,
                };
            case 1 when atom.Symbol is "C" or "N" or "P" or "As" || (atom.Symbol is "O" or "S" or "Se" && atom.Charge == 1):
                var (other, bond) = Array.Find(neighbours, next => molecule.Bonds[next.Bond].Order == BondOrder.Double);
                return molecule.IsRingBond(bond) || molecule.Atoms[other].Symbol == "C" ? 1 : 0;
            default:
                return Saturated;
        }
    }
}
