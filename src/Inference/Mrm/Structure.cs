using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;

namespace Ionweave.Inference.Mrm;

/// <summary>A molecule that the models can take: one neutral piece, of the usual elements.</summary>
internal sealed class Structure
{
    public const double MaxMass = 5000;

    private Structure(Molecule molecule, double neutralMass)
    {
        Molecule = molecule;
        NeutralMass = neutralMass;
        Composition = Composition.Of(molecule.Formula);
    }

    public Molecule Molecule { get; }

    public double NeutralMass { get; }

    public Composition Composition { get; }

    /// <summary>Throws <see cref="FormatException"/> with a reason that can stand by itself.</summary>
    public static Structure Parse(string smiles)
    {
        Molecule molecule;
        try
        {
            molecule = Molecule.Parse(smiles);
        }
        catch (FormatException error)
        {
            throw new FormatException($"invalid SMILES: {error.Message}");
        }

        if (molecule.ComponentCount > 1)
            throw new FormatException("a salt or a mixture: give the SMILES of the parent compound alone");
        if (molecule.Charge != 0)
            throw new FormatException("a charged structure: only [M+H]+ and [M-H]- of neutral compounds are modelled");
        var mass = 0.0;
        foreach (var (element, count) in molecule.Formula.Atoms)
        {
            var known = Array.FindIndex(Protocol.Elements, entry => entry.Symbol == element.Symbol);
            mass +=
                count
                * (known >= 0 ? Protocol.Elements[known].Mass : throw new FormatException($"an unsupported element or label: {element}"));
        }

        return mass <= MaxMass
            ? new Structure(Tautomers.PreferAmides(molecule), mass)
            : throw new FormatException($"too heavy: the limit is {MaxMass:N0} Da");
    }

    public double PrecursorMz(Polarity polarity) => Protocol.PrecursorMz(NeutralMass, polarity);

    public Composition Ion(Polarity polarity) => Composition.With(Composition.Hydrogen, Composition[Composition.Hydrogen] + (int)polarity);
}
