using Ionweave.Chemistry.Structures;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>One description of a piece of this mass, under which a library's pieces are counted together.</summary>
internal readonly record struct PieceKey(ulong Hash, int Mass, PieceKeyKind Kind);

internal enum PieceKeyKind
{
    ChainAtoms,
    ChainNeighbours,
    ChainSurroundings,
    RingAtoms,
    RingNeighbours,
    TwoChainsAtoms,
    TwoChainsNeighbours,
    Kept,
    Lost,
}

/// <summary>
/// Describes the pieces of a molecule from coarse to fine: by the atoms at the cut, their surroundings, what stays and what leaves.
/// </summary>
internal sealed class PieceKeys
{
    public const int Kinds = (int)PieceKeyKind.Lost + 1;

    /// <summary>A fragment may have up to this many hydrogens more or fewer than its piece.</summary>
    public const int MaxShift = 3;

    private const int Shifts = (2 * MaxShift) + 1;
    private const int EndClasses = 8;
    private const int TwoChainsFlags = 2 * EndClasses;
    private const int RingFlags = TwoChainsFlags + 3;
    private const int RingAndChainFlags = RingFlags + 3;
    private const int CarrierFlags = RingAndChainFlags + 4;
    private const int GroupCount = CarrierFlags + 4;

    private readonly List<Side> sides;
    private readonly ulong[][] environments;
    private readonly Molecule molecule;

    /// <summary>For each piece mass, a bit for each group of flags that it raises.</summary>
    private readonly uint[] groups;

    public PieceKeys(Molecule molecule, int[] chargeSites)
    {
        this.molecule = molecule;
        sides = Cleavages.Of(molecule);
        environments = AtomEnvironments.Of(molecule, 2);
        var (totalMass, totalIdentity) = sides is [var left, var right, ..]
            ? (left.ExactMass + right.ExactMass, left.Identity + right.Identity)
            : default;
        groups = new uint[Protocol.Nominal(totalMass) + 1];
        var sites = sides.ConvertAll(side => chargeSites.Count(atom => side.Holds[atom]));
        var heteroatoms = sides.ConvertAll(side => HasHeteroatom(side.First));
        for (var i = 0; i < sides.Count; i++)
        {
            var side = sides[i];
            AddSide(side, CarrierClass(sites[i], chargeSites.Length));
            if (!IsAromatic(side))
                AddIdentity(side.Mass, side.Identity, totalIdentity);
            for (var j = 0; j < i && sides[j].Second is null; j++)
            {
                if (
                    !Cleavages.AreApart(sides[j], side)
                    || Protocol.Nominal(totalMass - side.ExactMass - sides[j].ExactMass) is not (> 0 and var mass)
                )
                {
                    continue;
                }

                if (side.Second is null)
                {
                    groups[mass] |= 1u << (TwoChainsFlags + heteroatoms[i] + heteroatoms[j]);

                    // Two cuts between carbons are most of all pairs, and seldom give a fragment.
                    if (heteroatoms[i] + heteroatoms[j] == 0)
                        continue;
                    var carrier = CarrierClass(chargeSites.Length - sites[i] - sites[j], chargeSites.Length);
                    Add(PieceKeyKind.TwoChainsAtoms, mass, Cut(side.First, 0) + Cut(sides[j].First, 0) + (ulong)carrier);
                    Add(PieceKeyKind.TwoChainsNeighbours, mass, Cut(side.First, 1) + Cut(sides[j].First, 1));
                    AddIdentity(mass, totalIdentity - side.Identity - sides[j].Identity, totalIdentity);
                }
                else
                {
                    groups[mass] |= 1u << (RingAndChainFlags + (IsAromatic(side) ? 2 : 0) + heteroatoms[j]);
                }
            }
        }
    }

    public List<PieceKey> Keys { get; } = [];

    /// <summary>Flags each fragment mass with the kinds of piece that lie near it, and with the hydrogens that must move.</summary>
    /// <returns>The number of the first flag that is left free.</returns>
    public int Flag(FeatureSheet sheet)
    {
        for (var mass = MaxShift; mass < groups.Length; mass++)
        {
            for (var rest = groups[mass]; rest != 0; rest &= rest - 1)
            {
                for (var shift = 0; shift < Shifts; shift++)
                    sheet.Flag(mass - MaxShift + shift, ((int)uint.TrailingZeroCount(rest) * Shifts) + shift);
            }
        }

        return GroupCount * Shifts;
    }

    /// <summary>Whether the piece can hold the charge, and whether what leaves can.</summary>
    private static int CarrierClass(int sites, int allSites) => (sites > 0 ? 1 : 0) + (allSites > sites ? 2 : 0);

    private static bool IsAromatic(Side ring) => ring.First.Order == BondOrder.Aromatic || ring.Second?.Order == BondOrder.Aromatic;

    private void AddSide(Side side, int carrier)
    {
        if (side.Second is { } second)
        {
            Add(PieceKeyKind.RingAtoms, side.Mass, Cut(side.First, 0) + Cut(second, 0) + (ulong)carrier);
            if (!IsAromatic(side))
                Add(PieceKeyKind.RingNeighbours, side.Mass, Cut(side.First, 1) + Cut(second, 1));
            groups[side.Mass] |= 1u << (RingFlags + (IsAromatic(side) ? 2 : HasHeteroatom(side.First) | HasHeteroatom(second)));
            return;
        }

        Add(PieceKeyKind.ChainAtoms, side.Mass, Cut(side.First, 0) + (ulong)carrier);
        Add(PieceKeyKind.ChainNeighbours, side.Mass, Cut(side.First, 1));
        Add(PieceKeyKind.ChainSurroundings, side.Mass, Cut(side.First, 2));
        groups[side.Mass] |=
            (1u << EndClass(side.First.From)) | (1u << (EndClasses + EndClass(side.First.To))) | (1u << (CarrierFlags + carrier));
    }

    private void AddIdentity(int mass, ulong identity, ulong totalIdentity)
    {
        Add(PieceKeyKind.Kept, mass, identity);
        Add(PieceKeyKind.Lost, mass, totalIdentity - identity);
    }

    private void Add(PieceKeyKind kind, int mass, ulong hash)
    {
        if (mass >= MaxShift)
            Keys.Add(new PieceKey(StableHash.Of(hash, (ulong)kind), mass, kind));
    }

    private ulong Cut(Bond bond, int radius) =>
        StableHash.Of(environments[radius][bond.From], environments[radius][bond.To], (ulong)bond.Order);

    private int HasHeteroatom(Bond bond) => molecule.Atoms[bond.From].Symbol == "C" && molecule.Atoms[bond.To].Symbol == "C" ? 0 : 1;

    private int EndClass(int index) =>
        molecule.Atoms[index] switch
        {
            { Symbol: "C", IsAromatic: true } => 0,
            { Symbol: "C" } when molecule.BondOrderSum(index) > molecule.Neighbours[index].Length => 1,
            { Symbol: "C", Hydrogens: < 2 } => 2,
            { Symbol: "C" } => 3,
            { Symbol: "N" } => 4,
            { Symbol: "O" } => 5,
            { Symbol: "S" or "P" } => 6,
            _ => 7,
        };
}
