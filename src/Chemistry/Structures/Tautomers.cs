namespace Ionweave.Chemistry.Structures;

/// <summary>
/// SMILES made from an InChI often have imidic acids for amides, and imines for aromatic amines. Fingerprints would take
/// those for other compounds, so the hydrogen is moved back. This is no full canonicalisation of tautomers.
/// </summary>
internal static class Tautomers
{
    public static Molecule PreferAmides(Molecule molecule)
    {
        // Two passes, as one move can open the way for another in the same ring.
        for (var step = 0; step < 2 * molecule.Atoms.Length; step++)
        {
            var centre = step % molecule.Atoms.Length;
            if (molecule.Atoms[centre].Symbol != "C" || molecule.Neighbours[centre].Length < 2)
                continue;
            foreach (var donor in molecule.Neighbours[centre])
            {
                foreach (var acceptor in molecule.Neighbours[centre])
                {
                    if (ShouldMove(molecule, donor, acceptor) && Move(molecule, donor, acceptor) is { } moved)
                        molecule = moved;
                }
            }
        }

        return molecule;
    }

    private static bool ShouldMove(Molecule molecule, Neighbour donor, Neighbour acceptor)
    {
        var from = molecule.Atoms[donor.Atom];
        var to = molecule.Atoms[acceptor.Atom];
        if (from is not { Hydrogens: 1, Charge: 0 } || to is not { Charge: 0, Symbol: "N" })
            return false;
        return (from.Symbol, molecule.Bonds[donor.Bond].Order, molecule.Bonds[acceptor.Bond].Order) switch
        {
            ("O" or "S", BondOrder.Single, BondOrder.Double) => true,
            ("O" or "S", BondOrder.Single, BondOrder.Aromatic) => to.Hydrogens == 0 && molecule.Neighbours[acceptor.Atom].Length == 2,
            ("N", BondOrder.Aromatic, BondOrder.Double) => !to.IsAromatic,
            _ => false,
        };
    }

    /// <summary>Null if the rings cannot take the change.</summary>
    private static Molecule? Move(Molecule molecule, Neighbour donor, Neighbour acceptor)
    {
        var moved = new Molecule([.. molecule.Atoms], [.. molecule.Bonds]);
        Change(donor, -1, BondOrder.Double);
        Change(acceptor, 1, BondOrder.Single);
        if (!Kekule.TryAssign(moved))
            return null;
        Aromaticity.Mark(moved);
        return moved;

        void Change(Neighbour end, int hydrogens, BondOrder order)
        {
            moved.Atoms[end.Atom] = moved.Atoms[end.Atom] with { Hydrogens = moved.Atoms[end.Atom].Hydrogens + hydrogens };
            if (moved.Bonds[end.Bond].Order != BondOrder.Aromatic)
                moved.Bonds[end.Bond] = moved.Bonds[end.Bond] with { Order = order };
        }
    }
}
