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
        using var timed = DelimitedTable.TryOpen(file, header => HasMassAndTime(header, settings));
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

    /// <summary>Whether the file is laid out as a table of features, whatever may be wrong with its rows.</summary>
    public static bool IsTable(InputFile file, FeatureSettings settings) =>
        new HeaderSearch(file, header =>
            FeatureColumns.FindMz(header, settings) >= 0 || HasMassAndTime(header, settings) || HasPackedIds(header)
        ).Find()
            is not null;

    private static bool HasMassAndTime(Header header, FeatureSettings settings) =>
        FeatureColumns.FindMass(header, settings) >= 0 && FeatureColumns.FindTime(header, settings).Index >= 0;

    private static bool HasPackedIds(Header line) =>
        line.Names.Length > 1 && (FeatureColumns.FindPacked(line.Names) >= 0 || SampleRowReader.IsHeader(line));

    private static string Lack(Header header, FeatureSettings settings) =>
        settings.MzColumn is { } name ? $"the table has no column {InputException.Quote(name)} for --mz-column."
        : FeatureColumns.FindMass(header, settings) >= 0
            ? "the table has masses, but no m/z column and no retention times. Name them with --mz-column and --rt-column."
        : $"the table has no m/z column, and no ids such as {PackedId.Examples}. Name it \"mz\", or give its name with --mz-column.";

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
        using var found = DelimitedTable.TryOpen(file, HasPackedIds);
        if (found is null)
            return null;
        var packed = FeatureColumns.FindPacked(found.Header.Names);

        // In a row of features, the id is the only such cell, and a header stands above it.
        var above = Array.FindAll(found.Header.Titles, row => row.Skip(1).Any(cell => cell.Length > 0) && !PackedId.IsClassLabel(row[0]));
        var names = above
            .Where(row => !row.Skip(1).Any(IsFraction))
            .MaxBy(row => row.Skip(1).Where(cell => cell.Length > 0).Distinct().Count())
            ?? above.FirstOrDefault();
        if (SampleRowReader.IsHeader(found.Header) && (names is null || found.Header.Names.Count(PackedId.IsOne) > 1))
            return SampleRowReader.Read(found, settings);
        using var table = names is null ? null : DelimitedTable.TryOpen(file, header => header.Names.SequenceEqual(names));
        return table is null ? null : new FeatureRowReader(table, settings, packed).Read();

        static bool IsFraction(string cell) => NumberStyle.ShownBy(cell).TryParse(cell, out var value) && !double.IsInteger(value);
    }

    private static FeatureFile? ReadFromMatrix(InputFile matrix, FeatureSettings settings)
    {
        if (settings.Intensities is not null || DataMatrix.FindMetadataFor(matrix) is not { } path)
            return null;
        var metadata = InputFile.Open(path);
        metadata.Settings = matrix.Settings;
        var features = Read(metadata, settings with { Intensities = matrix.Path });
        matrix.Warnings.AddRange(metadata.Warnings.Except(matrix.Warnings).ToArray());
        matrix.Notes.AddRange(metadata.Notes);
        return features with { Companion = metadata.Source };
    }
}
