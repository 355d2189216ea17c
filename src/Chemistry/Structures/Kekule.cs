namespace Ionweave.Chemistry.Structures;

/// <summary>Replaces aromatic bonds by single and double ones: a perfect matching of the aromatic atoms that lack a bond.</summary>
internal sealed class Kekule
{
    // Taking the most constrained atom first, real molecules hardly ever backtrack. The limit is for hopeless input.
    private const int MaxSteps = 20_000;

    private readonly Molecule molecule;
    private readonly bool[] isOpen;
    private int steps;

    private Kekule(Molecule molecule)
    {
        this.molecule = molecule;
        isOpen = [.. molecule.Atoms.Select((atom, a) => atom.IsAromatic && Valence.Spare(molecule, a) > 0)];
    }

    public static bool TryAssign(Molecule molecule)
    {
        if (!new Kekule(molecule).Match())
            return false;
        for (var b = 0; b < molecule.Bonds.Length; b++)
        {
            if (molecule.Bonds[b].Order == BondOrder.Aromatic)
                molecule.Bonds[b] = molecule.Bonds[b] with { Order = BondOrder.Single };
        }

        for (var a = 0; a < molecule.Atoms.Length; a++)
        {
            if (molecule.Atoms[a].IsAromatic && !molecule.IsRingAtom(a))
                return false;
            molecule.Atoms[a] = molecule.Atoms[a] with { IsAromatic = false };
        }

        return true;
    }

    private bool Match()
    {
        var atom = MostConstrained();
        if (atom < 0)
            return true;
        foreach (var next in molecule.Neighbours[atom])
        {
            if (!CanPair(next) || ++steps > MaxSteps)
                continue;
            isOpen[atom] = false;
            isOpen[next.Atom] = false;
            if (Match())
            {
                molecule.Bonds[next.Bond] = molecule.Bonds[next.Bond] with { Order = BondOrder.Double };
                return true;
            }

            isOpen[atom] = true;
            isOpen[next.Atom] = true;
        }

        return false;
    }

    private int MostConstrained()
    {
        var best = -1;
        var fewest = int.MaxValue;
        for (var a = 0; a < isOpen.Length && fewest > 1; a++)
        {
            if (!isOpen[a])
                continue;
            var choices = 0;
            foreach (var next in molecule.Neighbours[a])
                choices += CanPair(next) ? 1 : 0;
            if (choices < fewest)
            {
                best = a;
                fewest = choices;
            }
        }

        return best;
    }

    private bool CanPair(Neighbour next) =>
        isOpen[next.Atom] && molecule.Bonds[next.Bond].Order == BondOrder.Aromatic && molecule.IsRingBond(next.Bond);
}
