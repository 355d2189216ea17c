using System.Text.RegularExpressions;
using Ionweave.Formats.Spectra;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Formats.SpectralLibraries;

/// <summary>Streams one library's references, and keeps count of the entries that cannot be used.</summary>
internal sealed partial class ReferenceReader(InputFile file)
{
    private const int MaxSynonyms = 20;
    private const int MaxListed = 10_000;

    private static readonly string[] IdKeys = "structureid compoundid id db hmdb hmdbid kegg keggid chebi lipidmaps lmid title".Split(' ');

    private readonly ReferenceIons ions = new();

    public InputFile File => file;

    public int Entries { get; private set; }

    /// <summary>Those with fragments and a wanted precursor.</summary>
    public int Used { get; private set; }

    public int SkippedCount { get; private set; }

    /// <summary>The first <see cref="MaxListed"/> of them.</summary>
    public List<SkippedRow> Skipped { get; } = [];

    [GeneratedRegex(@"(?<![a-z])(QQQ?|IT|ion ?trap|triple|QTRAP)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitInstrument { get; }

    [GeneratedRegex("TOF|FT|orbi|hybrid", RegexOptions.IgnoreCase)]
    private static partial Regex AccurateInstrument { get; }

    [GeneratedRegex("in.?silico|predicted|lipid ?blast|cfm-?id", RegexOptions.IgnoreCase)]
    private static partial Regex Predicted { get; }

    // GNPS ends a name with the ion.
    [GeneratedRegex(@" \[?[0-9]?M[+-][A-Za-z0-9+-]*\]?[0-9]?[+-]?$")]
    private static partial Regex TrailingIon { get; }

    /// <param name="wants">Whether a precursor is of use, give or take so much. Other entries are only checked for damage.</param>
    public IEnumerable<ReferenceSpectrum> Read(Func<double, double, bool> wants)
    {
        foreach (var record in SpectrumRecords.Read(file) ?? [])
        {
            Entries++;
            ReferenceSpectrum? reference = null;
            try
            {
                if (FaultOf(record) is { } fault)
                    Skip(record, fault);
                else
                    reference = ReferenceOf(record, wants);
            }
            catch (FormatException error)
            {
                Skip(record, error.Message);
            }

            if (reference is not null)
            {
                Used++;
                yield return reference;
            }
        }
    }

    private static string? FaultOf(SpectrumRecord record) =>
        record.Damage?.Reason
        ?? (
            record.Find("mslevel", "mstype", "spectrumtype").ToUpperInvariant() is "1" or "MS" or "MS1" or "3" or "MS3" or "4" or "MS4"
                ? "it is no MS/MS spectrum"
            : record.Peaks.Count == 0 ? "it has no peaks"
            : NameOf(record).Length == 0 ? "it has no name"
            : null
        );

    private static string NameOf(SpectrumRecord record) => record.Find("compoundname", "name", "title");

    private static string IdOf(SpectrumRecord record) => record.Find("accession", "db", "spectrumid", "id");

    private static bool IsUnitResolution(SpectrumRecord record) =>
        record.Find("instrumenttype", "sourceinstrument", "instrument") is var instrument
        && (
            (UnitInstrument.IsMatch(instrument) && !AccurateInstrument.IsMatch(instrument))
            || record.Peaks.TrueForAll(peak => Math.Abs(peak.Mz - Math.Round(peak.Mz, 1)) < 1e-5)
        );

    private static string[] ValuesOf(SpectrumRecord record, string[] keys) =>
        [.. record.Fields.Where(field => keys.Contains(field.Key)).Select(field => field.Value).Take(MaxSynonyms)];

    private ReferenceSpectrum? ReferenceOf(SpectrumRecord record, Func<double, double, bool> wants)
    {
        var ion = ions.Stated(record);
        if (!double.IsNaN(ion.Mz) && !wants(ion.Mz, ion.ToleranceMz))
            return null;
        var name = TrailingIon.Replace(NameOf(record), "");
        var (molecule, adduct) = ReferenceIons.Settle(record, name, ion);
        var precursorMz = molecule is null ? ion.Mz : adduct!.ToMz(molecule.MonoisotopicMass);
        if (!wants(precursorMz, 0))
            return null;
        var isUnit = IsUnitResolution(record);
        var spectrum = EntropySimilarity.Clean(
            precursorMz,
            record.Peaks,
            isUnit ? EntropySimilarity.UnitToleranceMz : EntropySimilarity.ToleranceMz
        );
        if (spectrum.Mz.Length == 0)
            return null;
        var id = IdOf(record) is { Length: > 0 } given ? given : $"{Path.GetFileName(file.Path)}:{record.Line}";
        string[] names = [.. ValuesOf(record, ["name", "synon", "synonym"]).Prepend(name).Distinct()];
        return new ReferenceSpectrum(id, names, molecule, adduct ?? ion.Adduct, spectrum)
        {
            InchiKey = record.Find("inchikey").Replace("InChIKey=", "", StringComparison.Ordinal),
            CompoundIds = ValuesOf(record, IdKeys),
            Polarity = (adduct ?? ion.Adduct)?.Polarity ?? ion.Polarity,
            IsUnitResolution = isUnit,
            IsPredicted = Array.Exists(
                ValuesOf(record, ["instrumenttype", "instrument", "spectrumtype", "comment", "comments", "sourceinstrument"]),
                Predicted.IsMatch
            ),
        };
    }

    private void Skip(SpectrumRecord record, string reason)
    {
        if (SkippedCount++ < MaxListed)
        {
            Skipped.Add(
                new SkippedRow(file.Path, record.Damage?.Line ?? record.Line, IdOf(record), NameOf(record), record.Find("formula"), reason)
            );
        }
    }
}
