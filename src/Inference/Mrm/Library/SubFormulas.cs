using Ionweave.Chemistry;

namespace Ionweave.Inference.Mrm.Library;

/// <summary>Gives a fragment's accurate mass a formula made of its precursor's atoms.</summary>
internal sealed class SubFormulas
{
    private const int MaxCombinations = 20_000;
    private const double ToleranceDa = 0.004;
    private const double TolerancePpm = 10;

    /// <summary>Electrospray fragments mostly have paired electrons, so a radical must fit better by this much.</summary>
    private const double RadicalPenaltyDa = 0.001;

    /// <summary>Each element's valence less two, in the order of <see cref="Protocol.Elements"/>.</summary>
    private static readonly int[] ExtraValences = [2, -1, 1, 0, 1, 0, -1, -1, -1, -1, 2, 1, 0, 1];

    private readonly Composition precursor;
    private readonly Polarity polarity;
    private readonly List<(Composition Atoms, double Mass, int ExtraValence)> heteroatoms = [default];

    public SubFormulas(Composition precursor, Polarity polarity)
    {
        this.precursor = precursor;
        this.polarity = polarity;
        for (var element = Composition.Hydrogen + 1; element < Protocol.Elements.Length; element++)
        {
            var known = heteroatoms.Count;
            for (var count = 1; count <= precursor[element] && heteroatoms.Count < MaxCombinations; count++)
            {
                for (var i = 0; i < known; i++)
                {
                    var (atoms, mass, valence) = heteroatoms[i];
                    heteroatoms.Add(
                        (
                            atoms.With(element, count),
                            mass + (count * Protocol.Elements[element].Mass),
                            valence + (count * ExtraValences[element])
                        )
                    );
                }
            }
        }
    }

    /// <summary>Empty if none is near.</summary>
    public Composition Nearest(double mz)
    {
        var hydrogenMass = Protocol.Elements[Composition.Hydrogen].Mass;
        var target = mz + ((int)polarity * Element.ElectronMass);
        var best = default(Composition);
        var smallest = ToleranceDa + (TolerancePpm * 1e-6 * mz);
        foreach (var (atoms, mass, valence) in heteroatoms)
        {
            var rest = target - mass;
            for (var carbons = Math.Min(precursor[Composition.Carbon], (int)Math.Floor((rest + 0.5) / 12)); carbons >= 0; carbons--)
            {
                var hydrogens = Protocol.Nominal((rest - (12 * carbons)) / hydrogenMass);
                var missingHydrogens = (2 * carbons) + 2 + valence - hydrogens;
                if (hydrogens > precursor[Composition.Hydrogen] || missingHydrogens < -1)
                    break;
                var error =
                    Math.Abs(rest - (12 * carbons) - (hydrogens * hydrogenMass)) + (missingHydrogens % 2 == 0 ? RadicalPenaltyDa : 0);
                if (error < smallest)
                {
                    best = atoms.With(Composition.Carbon, carbons).With(Composition.Hydrogen, hydrogens);
                    smallest = error;
                }
            }
        }

        return best;
    }
}
