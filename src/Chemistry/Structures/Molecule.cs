namespace Ionweave.Chemistry.Structures;

/// <param name="Hydrogens">Those bound to it that are not atoms of the graph.</param>
internal readonly record struct Atom(Element Element, int Charge, int Hydrogens, bool IsAromatic)
{
    public string Symbol => Element.BaseSymbol;

    public int MassNumber => Element.Isotopes[0].MassNumber;
}

internal enum BondOrder
{
    Single = 1,
    Double = 2,
    Triple = 3,
    Aromatic = 4,
}

internal readonly record struct Bond(int From, int To, BondOrder Order);

internal readonly record struct Neighbour(int Atom, int Bond);

/// <summary>A molecular graph without stereochemistry. Plain hydrogens are counts on their atoms.</summary>
internal sealed class Molecule
{
    private Formula? formula;

    public Molecule(Atom[] atoms, Bond[] bonds)
    {
        Atoms = atoms;
        Bonds = bonds;
        var degrees = new int[atoms.Length];
        foreach (var bond in bonds)
        {
            degrees[bond.From]++;
            degrees[bond.To]++;
        }

        Neighbours = Array.ConvertAll(degrees, degree => new Neighbour[degree]);
        for (var b = bonds.Length - 1; b >= 0; b--)
        {
            var (from, to, _) = bonds[b];
            Neighbours[from][--degrees[from]] = new Neighbour(to, b);
            Neighbours[to][--degrees[to]] = new Neighbour(from, b);
        }

        (CycleLabels, ComponentCount) = Rings.LabelCycles(Neighbours, bonds.Length);
    }

    public Atom[] Atoms { get; }

    public Bond[] Bonds { get; }

    public Neighbour[][] Neighbours { get; }

    /// <summary>For each bond: 0 outside rings. Two ring bonds have one label if cutting both splits the molecule.</summary>
    public ulong[] CycleLabels { get; }

    public int ComponentCount { get; }

    /// <summary>The number of independent rings.</summary>
    public int CycleRank => Bonds.Length - Atoms.Length + ComponentCount;

    public int Charge => Atoms.Sum(atom => atom.Charge);

    /// <summary>Of all components together, as written: an ion is not neutralised.</summary>
    public Formula Formula => formula ??= CountAtoms();

    /// <summary>
    /// Aromaticity is worked out anew, so that Kekulé and aromatic spellings give one graph. Throws
    /// <see cref="FormatException"/> with the reason for text that is no molecule.
    /// </summary>
    public static Molecule Parse(string smiles)
    {
        var molecule = SmilesParser.Parse(smiles);
        if (!Kekule.TryAssign(molecule))
            throw new FormatException("its aromatic atoms cannot be given double bonds; a pyrrole-like nitrogen must be written [nH]");
        Valence.Complete(molecule);
        Aromaticity.Mark(molecule);
        return molecule;
    }

    public bool IsRingBond(int bond) => CycleLabels[bond] != 0;

    public bool IsRingAtom(int atom)
    {
        foreach (var next in Neighbours[atom])
        {
            if (IsRingBond(next.Bond))
                return true;
        }

        return false;
    }

    /// <summary>The sum of an atom's bond orders, an aromatic bond counting 1.</summary>
    public int BondOrderSum(int atom)
    {
        var sum = 0;
        foreach (var next in Neighbours[atom])
            sum += Bonds[next.Bond].Order is not BondOrder.Aromatic and var order ? (int)order : 1;
        return sum;
    }

    /// <summary>The chosen atoms as they are, with the bonds between them.</summary>
    public Molecule Subgraph(bool[] isKept)
    {
        var places = new int[Atoms.Length];
        var next = 0;
        for (var a = 0; a < Atoms.Length; a++)
            places[a] = isKept[a] ? next++ : -1;
        return new Molecule(
            [.. Atoms.Where((_, a) => isKept[a])],
            [.. Bonds.Where(b => isKept[b.From] && isKept[b.To]).Select(b => new Bond(places[b.From], places[b.To], b.Order))]
        );
    }

    private Formula CountAtoms() =>
        Formula.Of([
            .. Atoms.Select(atom => new AtomCount(atom.Element, 1)),
            new(PeriodicTable.Hydrogen, Atoms.Sum(atom => atom.Hydrogens)),
        ]);
}
