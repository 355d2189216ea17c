namespace Ionweave.Formats.Spectra;

/// <summary>
/// Reads MassBank records, one to a file or joined. A field is named by its subtag where it has one, and otherwise by its tag
/// without the section: <c>AC$MASS_SPECTROMETRY: ION_MODE</c> gives <c>ionmode</c>, and <c>CH$NAME</c> gives <c>name</c>.
/// </summary>
internal static class MassBankReader
{
    public static bool IsOwnTag(string line) => line.StartsWith("RECORD_TITLE:", StringComparison.Ordinal) || line is ['C', 'H', '$', ..];

    public static IEnumerable<SpectrumRecord> Read(InputFile file)
    {
        using var text = file.OpenText();
        SpectrumRecord? record = null;
        var number = 0;
        var tag = "";
        while (text.ReadLine()?.Trim() is { } line)
        {
            number++;
            if (line.Length == 0)
                continue;
            if (record is not null && (line == "//" || line.StartsWith("ACCESSION:", StringComparison.Ordinal)))
            {
                yield return Finish(record);
                record = null;
                tag = "";
            }

            if (char.IsAsciiLetter(line[0]) && line.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                record = record ?? new SpectrumRecord(number);
                tag = name;
                if (tag is "AC$MASS_SPECTROMETRY" or "MS$FOCUSED_ION" or "CH$LINK" && value.Split([' ', '\t'], 2) is [var subtag, var rest])
                    record.Add(subtag, rest, number);
                else
                    record.Add(tag[(tag.IndexOf('$') + 1)..], value, number);
            }
            else if (tag == "PK$PEAK")
            {
                PeakLine.AddTo(record!, line, number);
            }
        }

        if (record is not null)
            yield return Finish(record);
    }

    private static SpectrumRecord Finish(SpectrumRecord record)
    {
        record.CheckPeakCount("numpeak");
        return record;
    }
}
