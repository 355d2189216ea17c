using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>
/// Gathers what a library says about each fragment of a structure. For training, an ion is left out of its own evidence, so that
/// the network learns how far to trust evidence about a structure that the library has not seen.
/// </summary>
internal sealed class FragmentEvidence
{
    private static readonly PerLibrary<FragmentEvidence> Cache = new(library => new FragmentEvidence(library));

    /// <summary>
    /// A fragment is likelier if one that is heavier by H2, CH3, NH3, H2O, HCN, CO or CO2 is, or one lighter by H2O or CO.
    /// </summary>
    private static readonly int[] RelatedMasses = [2, 15, 17, 18, 27, 28, 44, -18, -28];

    private readonly IonLibrary library;
    private readonly NeighbourVotes votes;
    private readonly EnvironmentRates environments;
    private readonly PieceRates pieces = new();

    private FragmentEvidence(IonLibrary library)
    {
        this.library = library;
        votes = new NeighbourVotes(library);
        environments = new EnvironmentRates(library);
        foreach (var (ion, structure) in library.Ions.Zip(library.Structures()))
            pieces.Count(ion, new PieceKeys(structure.Molecule, ChargeSites.Of(structure.Molecule, library.Polarity).Atoms).Keys);
    }

    public static FragmentEvidence Of(IonLibrary library) => Cache.For(library);

    /// <param name="own">The structure's place in the library, to be left out; or -1.</param>
    public void Fill(FeatureSheet sheet, Structure structure, int own = -1)
    {
        var ownIon = own >= 0 ? library.Ions[own] : null;
        var (sites, strength) = ChargeSites.Of(structure.Molecule, library.Polarity);
        var keys = new PieceKeys(structure.Molecule, sites);
        sheet.Reset(Protocol.Nominal(structure.PrecursorMz(library.Polarity)));
        votes.AddTo(sheet, structure, own, sheet.Traits);
        environments.AddTo(sheet, structure.Molecule, ownIon);
        pieces.AddTo(sheet, keys.Keys, ownIon);
        foreach (var rates in FormulaRates.Of(library))
            rates.AddTo(sheet.Formulas[(int)rates.Kind], structure.Ion(library.Polarity), structure.PrecursorMz(library.Polarity), ownIon);
        AddContext(sheet, keys.Flag(sheet));
        AddTraits(sheet, structure, strength);
    }

    private static void AddContext(FeatureSheet sheet, int parityFlags)
    {
        var summary = sheet.Context[0];
        var heaviest = sheet.Precursor - Protocol.MinLoss;
        foreach (var bands in (float[][][])[.. sheet.Votes, .. sheet.Formulas, .. sheet.Pieces])
        {
            for (var mass = 1; mass <= heaviest; mass++)
                summary[mass] += (bands[0][mass] + bands[1][mass] + bands[2][mass]) / 18;
        }

        for (var mass = 1; mass <= heaviest; mass++)
        {
            for (var r = 0; r < RelatedMasses.Length; r++)
                sheet.Context[1 + r][mass] = summary[Math.Max(0, mass + RelatedMasses[r])];
            sheet.Context[^2][mass] = (float)mass / sheet.Precursor;
            sheet.Context[^1][mass] = 1 - ((float)mass / sheet.Precursor);
            sheet.Flag(mass, parityFlags + (mass % 2) + (2 * (sheet.Precursor % 2)));
        }
    }

    private static void AddTraits(FeatureSheet sheet, Structure structure, int siteStrength)
    {
        var molecule = structure.Molecule;
        var atoms = structure.Composition;
        var traits = sheet.Traits.AsSpan(NeighbourVotes.TraitCount);
        traits[siteStrength] = 1;
        traits = traits[(ChargeSites.MaxStrength + 1)..];

        // Fragments compete for the ion current, so the evidence for the others matters.
        var summary = new ArraySegment<float>(sheet.Context[0], 0, sheet.Precursor + 1);
        ReadOnlySpan<float> values =
        [
            MathF.Sqrt(summary.Sum()) / 3,
            summary.Max(),
            MathF.Sqrt(sheet.Precursor / 300f),
            MathF.Sqrt(molecule.CycleRank) / 2,
            (float)molecule.Atoms.Count(atom => atom.IsAromatic) / molecule.Atoms.Length,
            (float)atoms[Composition.Hydrogen] / molecule.Atoms.Length / 2,
        ];
        values.CopyTo(traits);
        for (var element = Composition.Hydrogen + 1; element < Protocol.Elements.Length; element++)
            traits[values.Length + element - Composition.Hydrogen - 1] = MathF.Sqrt(atoms[element]) / 2;
    }
}
