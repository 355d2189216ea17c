using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Spectra;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.SpectralLibraries;

/// <summary>Settles a library entry's molecule and ion from its formula or structure, its precursor type, its mode and its m/z.</summary>
internal sealed class ReferenceIons
{
    // Libraries hold measured precursors too.
    private const double MzSlack = 0.03;

    private static readonly Adduct[] Usual =
    [
        .. IonList
            .Default(Polarity.Positive)
            .Concat(IonList.Default(Polarity.Negative))
            .OrderByDescending(ion => ion.Frequency)
            .Select(ion => ion.Adduct),
    ];

    private readonly AdductSpellings adducts = new();

    /// <summary>What the entry says, unchecked. Its charge is not read, since programs write 1+ for either mode.</summary>
    public StatedIon Stated(SpectrumRecord record)
    {
        var text = record.Find("precursormz", "pepmass", "precursor", "precursormass").Split(' ', '\t')[0];
        var mz = NumberStyle.ShownBy(text).TryParse(text, out var given) && given is > 0 and <= FeatureReader.MaxMz ? given : double.NaN;
        var decimals = text.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var mark ? text.AsSpan(mark + 1).TrimEnd('0').Length : 0;
        var adduct = adducts.Find(record.Find("precursortype", "adduct", "adducttype", "iontype"));
        var mode = PolarityText.OfMode(record.Find("ionmode", "ionizationmode", "polarity"));
        return new StatedIon(adduct, mode, mz, MzSlack + (Math.Pow(10, -decimals) / 2));
    }

    /// <summary>Both are null for an entry with neither formula nor structure.</summary>
    /// <exception cref="FormatException">The entry cannot be read, or contradicts itself.</exception>
    public static (Formula? Molecule, Adduct? Adduct) Settle(SpectrumRecord record, string name, StatedIon ion)
    {
        if (ion is { Adduct: { } typed, Polarity: { } mode } && typed.Polarity != mode)
            throw new FormatException($"its precursor type {typed} contradicts its ion mode");
        var written = record.Find("formula", "molecularformula");
        var clues = new CompoundClues(
            name,
            0,
            record.Find("smiles", "isomericsmiles", "canonicalsmiles", "computedsmiles"),
            record.Find("inchi", "iupac").Trim('"')
        );
        var parts = PartsOf(written);
        if (parts.Count == 0 && StructureParts.Of(clues) is null)
            return double.IsNaN(ion.Mz) ? throw new FormatException("it has neither a precursor m/z nor a formula") : (null, null);

        var molecule = NeutralForm.Of(parts, clues);
        if (molecule.MonoisotopicMass > DatabaseReader.MaxMass)
            throw new FormatException($"it is heavier than the limit of {DatabaseReader.MaxMass:N0} Da");
        if (
            double.IsNaN(ion.Mz)
            && ion.Adduct is { Change.IsEmpty: true } bare
            && parts is [var cation]
            && !cation.Formula.Equals(molecule)
        )
        {
            ion = ion with { Mz = bare.ToMz(cation.Formula.MonoisotopicMass), ToleranceMz = MzSlack };
        }
        if (double.IsNaN(ion.Mz))
            return (molecule, ion.Adduct ?? throw new FormatException("it has neither a precursor m/z nor a precursor type"));
        molecule = ion.Molecule(parts is [var only] ? only.Formula : null, molecule) ?? molecule;

        // The [M]+ of a permanent cation is the [M+H]+ of its neutral form.
        var polarity = ion.Adduct?.Polarity ?? ion.Polarity;
        var adduct =
            ion.Adduct is { } stated && Fits(stated) ? stated
            : ion.Adduct is null or { Change.IsEmpty: true }
                ? Array.Find(Usual, usual => usual.Polarity == (polarity ?? usual.Polarity) && Fits(usual))
            : null;
        return (
            molecule,
            adduct ?? throw new FormatException($"its precursor, m/z {ion.Mz}, is no {ion.Adduct?.Name ?? "usual ion"} of {molecule}")
        );

        bool Fits(Adduct one) => Math.Abs(one.ToMz(molecule.MonoisotopicMass) - ion.Mz) <= ion.ToleranceMz;
    }

    private static List<FormulaPart> PartsOf(string written)
    {
        try
        {
            return written.Length == 0 ? [] : FormulaParser.Parse(written);
        }
        catch (FormatException error)
        {
            throw new FormatException($"its formula {InputException.Quote(written)} cannot be read: {error.Message}");
        }
    }
}
