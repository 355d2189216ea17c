using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;

namespace Ionweave.Inference.Mrm;

/// <summary>What lies on one side of a cut through one chain bond, or through two bonds of a ring.</summary>
/// <param name="ExactMass">Before any hydrogen moves.</param>
/// <param name="Identity">The sum of its atoms' hashes: alike for positional isomers, and additive over pieces.</param>
/// <param name="First">A cut bond, from the atom inside to the atom outside.</param>
/// <param name="Second">The other cut bond of a ring; null for a chain.</param>
internal sealed record Side(bool[] Holds, double ExactMass, ulong Identity, Bond First, Bond? Second)
{
    public int Mass { get; } = Protocol.Nominal(ExactMass);
}

/// <summary>Every way to split a molecule in two by breaking one bond, or two bonds of a ring.</summary>
internal static class Cleavages
{
    /// <summary>The cuts of a ring grow with the square of its size.</summary>
    private const int MaxRingBonds = 48;

    /// <summary>The two sides of a cut follow each other, and chain cuts come first.</summary>
    public static List<Side> Of(Molecule molecule)
    {
        var hashes = AtomEnvironments.Of(molecule, 0)[0];
        var masses = Array.ConvertAll(molecule.Atoms, atom =>
            atom.Element.MonoisotopicMass + (atom.Hydrogens * PeriodicTable.Hydrogen.MonoisotopicMass)
        );
        var totalMass = masses.Sum();
        var totalIdentity = hashes.Aggregate(0UL, (sum, hash) => sum + hash);
        var sides = new List<Side>();
        var stack = new Stack<int>();
        var byLabel = Enumerable.Range(0, molecule.Bonds.Length).ToLookup(bond => molecule.CycleLabels[bond]);
        foreach (var bond in byLabel[0])
            Split(bond, -1);
        foreach (var ring in byLabel.Where(ring => ring.Key != 0 && ring.Count() <= MaxRingBonds).Select(ring => ring.ToArray()))
        {
            for (var i = 0; i < ring.Length; i++)
            {
                for (var j = 0; j < i; j++)
                    Split(ring[i], ring[j]);
            }
        }

        return sides;

        void Split(int first, int second)
        {
            var holds = new bool[masses.Length];
            var mass = 0.0;
            var identity = 0UL;
            holds[molecule.Bonds[first].From] = true;
            stack.Push(molecule.Bonds[first].From);
            while (stack.TryPop(out var atom))
            {
                mass += masses[atom];
                identity += hashes[atom];
                foreach (var (next, bond) in molecule.Neighbours[atom])
                {
                    if (bond == first || bond == second || holds[next])
                        continue;
                    holds[next] = true;
                    stack.Push(next);
                }
            }

            sides.Add(SideOf(holds, mass, identity));
            sides.Add(SideOf(Array.ConvertAll(holds, isHeld => !isHeld), totalMass - mass, totalIdentity - identity));

            Side SideOf(bool[] atoms, double weight, ulong hash) =>
                new(atoms, weight, hash, Outward(molecule.Bonds[first], atoms), second < 0 ? null : Outward(molecule.Bonds[second], atoms));
        }
    }

    /// <summary>Whether both can be lost. Anything that reaches into a chain's side must hold its first atom, or lie within it.</summary>
    public static bool AreApart(Side chain, Side other) => !other.Holds[chain.First.From] && !chain.Holds[other.First.From];

    private static Bond Outward(Bond bond, bool[] holds) => holds[bond.From] ? bond : new Bond(bond.To, bond.From, bond.Order);
}
