using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;
using Ionweave.Formats.Spectra;
using Ionweave.Formats.Text;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Formats.Mrm;

/// <summary>Pools the spectra of any number of library files, and sets aside with a reason those that cannot be used.</summary>
/// <param name="assumedEnergyEv">For spectra that state none.</param>
internal sealed class LibraryReader(double threshold, double? assumedEnergyEv = null)
{
    /// <summary>Some libraries give precursors as whole numbers.</summary>
    private const double MaxPrecursorError = 0.9;
    private const int SkeletonLength = 14;

    private readonly Dictionary<string, (Structure? Structure, ulong Key, string Fault)> bySmiles = [];
    private readonly Dictionary<string, LibraryCompound> bySkeleton = [];
    private readonly Dictionary<ulong, (LibraryCompound Compound, bool HasInchiKey)> byGraph = [];

    public SpectrumPool Pool { get; } = new(threshold);

    public List<SkippedEntry> Skipped { get; } = [];

    /// <summary>False if the file is no spectral library.</summary>
    public bool TryAdd(InputFile file)
    {
        if (SpectrumRecords.Read(file) is not { } records)
            return false;
        foreach (var record in records)
        {
            var smiles = record.Find("smiles", "isomericsmiles", "canonicalsmiles", "computedsmiles");
            if ((record.Damage is var (_, fault) ? $"damaged: {fault}" : Add(record, smiles)) is { } reason)
            {
                var id = record.Find("accession", "db", "spectrumid", "title");
                var name = record.Find("name", "compoundname");
                Skipped.Add(new SkippedEntry(file.Path, record.Damage?.Line ?? record.Line, id, name, smiles, reason));
            }
        }

        return true;
    }

    private static double? PrecursorMzOf(SpectrumRecord record) =>
        record.Find("precursormz", "pepmass").Split(' ', '\t')[0] is var text
        && NumberStyle.ShownBy(text).TryParse(text, out var mz)
        && mz > 0
            ? mz
            : null;

    private static (Polarity Polarity, string? Fault) IonOf(SpectrumRecord record, Structure structure)
    {
        var adduct = record.Find("precursortype", "adduct", "adducttype", "iontype");
        var mz = PrecursorMzOf(record);
        Polarity? mode = record.Find("ionmode", "ionizationmode", "polarity").ToUpperInvariant() switch
        {
            ['P', ..] or "+" => Polarity.Positive,
            ['N', ..] => Polarity.Negative,
            _ => null,
        };
        Polarity? stated = string.Concat(adduct.Replace('−', '-').Where(c => c is not ('[' or ']' or ' '))) switch
        {
            "M+H" or "M+H+" or "M+H1+" => Polarity.Positive,
            "M-H" or "M-H-" or "M-H1-" => Polarity.Negative,
            _ => null,
        };
        if (adduct.Length > 0 ? stated is null : mz is null)
            return (default, adduct.Length > 0 ? $"not [M+H]+ or [M-H]-: {adduct}" : "no precursor type or m/z");
        var polarity = stated ?? mode ?? (mz > structure.NeutralMass ? Polarity.Positive : Polarity.Negative);
        if (mode is not null && mode != polarity)
            return (default, $"the precursor contradicts the ion mode: {adduct}");
        var expected = structure.PrecursorMz(polarity);
        return (
            polarity,
            mz is { } given && Math.Abs(given - expected) > MaxPrecursorError
                ? $"the precursor contradicts the structure: m/z {given}, not {expected:0.0000}"
                : null
        );
    }

    /// <returns>Why the spectrum cannot be used, or null once it is pooled.</returns>
    private string? Add(SpectrumRecord record, string smiles)
    {
        if (smiles.Length == 0)
            return "no structure: the entry has no SMILES";
        var (structure, graph, invalid) = Parse(smiles);
        if (structure is null)
            return invalid;
        if (
            record.Find("mslevel", "mstype", "spectrumtype").ToUpperInvariant()
            is ("1" or "MS" or "MS1" or "3" or "MS3" or "4" or "MS4")
                and var level
        )
        {
            return $"not MS2: {level}";
        }

        var (polarity, fault) = IonOf(record, structure);
        if (fault is not null)
            return fault;
        var written = record.Find("collisionenergy", "ce", "energy");
        var energy = CollisionEnergy.ElectronVolts(
            written,
            record.Find("instrumenttype", "instrument", "sourceinstrument"),
            structure.PrecursorMz(polarity)
        );
        if ((energy ?? assumedEnergyEv) is not { } energyEv)
            return written.Length == 0 ? "no collision energy" : $"no collision energy: {InputException.Quote(written)} gives none";
        return Pool.TryAdd(CompoundOf(record, smiles, structure, graph), polarity, energyEv, record.Peaks)
            ? null
            : "no peaks: none at or below the precursor";
    }

    private (Structure? Structure, ulong Key, string Fault) Parse(string smiles)
    {
        if (bySmiles.TryGetValue(smiles, out var known))
            return known;
        try
        {
            var structure = Structure.Parse(smiles);
            return bySmiles[smiles] = (structure, AtomEnvironments.StructureKey(structure.Molecule), "");
        }
        catch (FormatException error)
        {
            return bySmiles[smiles] = (null, 0, error.Message);
        }
    }

    /// <summary>
    /// Stereoisomers are one compound. The first block of the InChIKey tells where there is one, as it also joins tautomers.
    /// </summary>
    private LibraryCompound CompoundOf(SpectrumRecord record, string smiles, Structure structure, ulong graph)
    {
        var skeleton = record.Find("inchikey") is { Length: >= SkeletonLength } key
            ? $"{key[..SkeletonLength]} {structure.Molecule.Formula}"
            : null;
        if (skeleton is null || !bySkeleton.TryGetValue(skeleton, out var compound))
        {
            compound =
                byGraph.TryGetValue(graph, out var alike) && (skeleton is null || !alike.HasInchiKey)
                    ? alike.Compound
                    : new LibraryCompound(record.Find("structureid"), smiles, structure);
        }

        if (skeleton is not null)
            bySkeleton[skeleton] = compound;
        if (skeleton is not null || !byGraph.ContainsKey(graph))
            byGraph[graph] = (compound, skeleton is not null);
        return compound;
    }
}
