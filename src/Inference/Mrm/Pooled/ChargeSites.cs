using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>
/// Where the charge is likely to sit. A piece with such an atom tends to keep it, and a firmly held proton makes an ion hard to break.
/// </summary>
internal static class ChargeSites
{
    public const int MaxStrength = 3;

    /// <summary>The atoms of the strongest class that the molecule has, and that class: 0 if it has none.</summary>
    public static (int[] Atoms, int Strength) Of(Molecule molecule, Polarity polarity)
    {
        int[] strengths =
        [
            .. molecule.Atoms.Select((_, a) => polarity == Polarity.Positive ? Basicity(molecule, a) : Acidity(molecule, a)),
        ];
        var strongest = strengths.Max();
        return ([.. Enumerable.Range(0, strengths.Length).Where(a => strongest > 0 && strengths[a] == strongest)], strongest);
    }

    /// <summary>Amines and imines, then pyridine-like nitrogens, then anilines and amides.</summary>
    private static int Basicity(Molecule molecule, int index) =>
        molecule.Atoms[index] switch
        {
            { Symbol: not "N" } or { Charge: not 0 } => 0,
            { IsAromatic: true } atom => atom.Hydrogens + molecule.Neighbours[index].Length == 2 ? 2 : 0,
            _ when molecule.BondOrderSum(index) - molecule.Neighbours[index].Length is > 0 and var extra => extra == 1 ? 2 : 1,
            _ => Array.Exists(molecule.Neighbours[index], next => IsUnsaturated(molecule, next.Atom)) ? 1 : 3,
        };

    /// <summary>Oxoacids, then phenols and conjugated NH, then alcohols and amines.</summary>
    private static int Acidity(Molecule molecule, int index)
    {
        var atom = molecule.Atoms[index];
        if (atom.Hydrogens == 0 || atom.Symbol is not ("O" or "N" or "S"))
            return 0;
        if (atom.Symbol == "O" && Array.Exists(molecule.Neighbours[index], next => HasOxo(molecule, next.Atom)))
            return 3;
        return Array.Exists(molecule.Neighbours[index], next => IsUnsaturated(molecule, next.Atom)) ? 2 : 1;
    }

    private static bool IsUnsaturated(Molecule molecule, int atom) =>
        molecule.Atoms[atom].IsAromatic || molecule.BondOrderSum(atom) > molecule.Neighbours[atom].Length;

    private static bool HasOxo(Molecule molecule, int atom) =>
        Array.Exists(molecule.Neighbours[atom], next =>
            molecule.Bonds[next.Bond].Order == BondOrder.Double && molecule.Atoms[next.Atom].Symbol == "O"
        );
}
