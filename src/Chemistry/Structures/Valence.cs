namespace Ionweave.Chemistry.Structures;

/// <summary>The bonds that main-group atoms make, which give the implicit hydrogens and show impossible structures.</summary>
internal static class Valence
{
    /// <summary>How many bonds the atom lacks to its next usual valence: negative if it is past them all, and 0 for a metal.</summary>
    public static int Spare(Molecule molecule, int index)
    {
        var atom = molecule.Atoms[index];
        var (electrons, canExpand) = atom.Symbol switch
        {
            "B" => (3, false),
            "C" => (4, false),
            "Si" => (4, atom.Charge < 0),
            "N" => (5, atom.Charge == 0),
            "P" or "As" => (5, true),
            "O" => (6, false),
            "S" or "Se" or "Te" => (6, true),
            "F" => (7, false),
            "Cl" or "Br" or "I" => (7, true),
            _ => (0, false),
        };
        if (electrons == 0)
            return 0;

        // An ion bonds as the element with as many electrons does: N+ as C, and O- as F.
        electrons -= atom.Charge;
        var used = molecule.BondOrderSum(index) + Math.Max(0, atom.Hydrogens);
        var valence = Math.Min(electrons, 8 - electrons);
        while (canExpand && valence < used && valence + 2 <= electrons)
            valence += 2;
        return valence - used;
    }

    /// <summary>Fills in the implicit hydrogens of a Kekulé structure, and gives nitro groups and N-oxides one spelling.</summary>
    public static void Complete(Molecule molecule)
    {
        var atoms = molecule.Atoms;
        for (var a = 0; a < atoms.Length; a++)
        {
            if (atoms[a] is { Symbol: "N", Charge: 0 } && molecule.BondOrderSum(a) == 5)
                SeparateCharges(molecule, a);
        }

        for (var a = 0; a < atoms.Length; a++)
        {
            var spare = Spare(molecule, a);
            if (spare < 0 || (atoms[a] is { Symbol: "N", Charge: 0 } && molecule.BondOrderSum(a) == 4))
                throw new FormatException($"atom {a + 1} ({atoms[a].Symbol}) has too many bonds, or lacks its charge");
            if (atoms[a].Hydrogens == SmilesParser.Implicit)
                atoms[a] = atoms[a] with { Hydrogens = spare };
        }
    }

    private static void SeparateCharges(Molecule molecule, int nitrogen)
    {
        var atoms = molecule.Atoms;
        var bonds = molecule.Bonds;
        foreach (var (other, bond) in molecule.Neighbours[nitrogen])
        {
            if ((atoms[other].Symbol, bonds[bond].Order) is ("O", BondOrder.Double) or ("N", BondOrder.Triple))
            {
                bonds[bond] = bonds[bond] with { Order = bonds[bond].Order - 1 };
                atoms[nitrogen] = atoms[nitrogen] with { Charge = 1 };
                atoms[other] = atoms[other] with { Charge = atoms[other].Charge - 1 };
                return;
            }
        }
    }
}
