using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;

namespace Ionweave.Formats.Features;

/// <summary>Recognises a feature file by its content, and hands it to the reader of its format.</summary>
internal static class FeatureReader
{
    public const double MinMz = 1;
    public const double MaxMz = 100_000;
    public const double MaxTime = 1_000_000;

    public static readonly IReadOnlyDictionary<string, Func<XmlInput, FeatureSettings, FeatureFile>> XmlFormats = new Dictionary<
        string,
        Func<XmlInput, FeatureSettings, FeatureFile>
    >(StringComparer.OrdinalIgnoreCase)
    {
        ["featureMap"] = OpenMsReader.ReadFeatureMap,
        ["consensusXML"] = OpenMsReader.ReadConsensusMap,
        ["peakml"] = PeakMlReader.Read,
    };

    public static FeatureFile Read(InputFile file, TimeUnit? requestedUnit = null, string[]? sampleColumns = null) =>
        Read(file, new FeatureSettings { RtUnit = requestedUnit, SampleColumns = sampleColumns ?? [] });

    public static FeatureFile Read(InputFile file, FeatureSettings settings)
    {
        if (XmlInput.IsXml(file))
            return ReadXml(file, settings);
        if (MzTabReader.IsOne(file))
            return MzTabReader.Read(file, settings);

        // A header with both is sought first, since a title may well hold the word m/z.
        using var timed = DelimitedTable.TryOpen(file, header => HasMz(header) && FeatureColumns.FindTime(header, settings).Index >= 0);
        if (timed is not null)
            return new FeatureRowReader(timed, settings).Read();
        if (settings.MzColumn is null && (ReadPackedIds(file, settings) ?? ReadFromMatrix(file, settings)) is { } other)
            return other;

        using var untimed = DelimitedTable.Open(file, header => HasMz(header) ? null : Lack(header, settings));
        var features = new FeatureRowReader(untimed, settings).Read();
        if (settings.RtColumn is null)
        {
            file.Warnings.Add(
                $"{file.Path} has no retention-time column, and is read as direct infusion. If it has one, name it with --rt-column."
            );
        }

        return features;

        bool HasMz(Header header) => FeatureColumns.FindMz(header, settings) >= 0;
    }

    private static string Lack(Header header, FeatureSettings settings) =>
        settings.MzColumn is { } name ? $"the table has no column {InputException.Quote(name)} for --mz-column."
        : header.Find("calcmw", "molecularweight", "neutralmass", "mass") >= 0
            ? "the table has no m/z column, and a neutral mass will not do. Export m/z too or, if it is there, name it with --mz-column."
        : "the table has no m/z column. Name it \"mz\", or give its name with --mz-column.";

    private static FeatureFile ReadXml(InputFile file, FeatureSettings settings)
    {
        using var xml = XmlInput.Open(file);
        return XmlFormats.TryGetValue(xml.Name, out var read)
            ? read(xml, settings)
            : throw xml.Error(
                xml.Name is "mzML" or "indexedmzML" or "mzXML"
                    ? "this is a raw file, not a feature table. "
                        + "Pick its peaks with a program such as xcms or MZmine, and pass the raw file with --raw."
                    : $"XML that starts with {InputException.Quote(xml.Name)} is not a feature table. "
                        + "Give featureXML, consensusXML, PeakML or a table."
            );
    }

    /// <summary>No name marks the header of such a table: it is the line above the first feature that has most different names.</summary>
    private static FeatureFile? ReadPackedIds(InputFile file, FeatureSettings settings)
    {
        using var found = DelimitedTable.TryOpen(file, header =>
            header.Names is [var id, _, ..] && (PackedId.IsOne(id) || SampleRowReader.IsHeader(header))
        );
        if (found is null)
            return null;
        if (SampleRowReader.IsHeader(found.Header))
            return SampleRowReader.Read(found, settings);
        var above = Array.FindAll(found.Header.Titles, row => row.Skip(1).Any(cell => cell.Length > 0) && !PackedId.IsClassLabel(row[0]));
        var names = above.MaxBy(row => row.Skip(1).Where(cell => cell.Length > 0).Distinct().Count());
        using var table = names is null ? null : DelimitedTable.TryOpen(file, header => header.Names.SequenceEqual(names));
        return table is null ? null : new FeatureRowReader(table, settings, hasPackedIds: true).Read();
    }

    private static FeatureFile? ReadFromMatrix(InputFile matrix, FeatureSettings settings)
    {
        if (settings.Intensities is not null || DataMatrix.FindMetadataFor(matrix) is not { } path)
            return null;
        var metadata = InputFile.Open(path);
        metadata.Settings = matrix.Settings;
        var features = Read(metadata, settings with { Intensities = matrix.Path });
        matrix.Warnings.AddRange(metadata.Warnings.Except(matrix.Warnings).ToArray());
        return features with { Companion = metadata.Source };
    }
}
