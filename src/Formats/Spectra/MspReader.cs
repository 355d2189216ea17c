namespace Ionweave.Formats.Spectra;

/// <summary>Reads NIST's MSP text format, as NIST, MoNA, MS-DIAL, GNPS and MassBank write it.</summary>
internal static class MspReader
{
    private const string PeakCount = "numpeaks";

    /// <summary>
    /// Streams the entries; one with a fault comes with <see cref="SpectrumRecord.Damage"/>. MoNA's <c>"key=value"</c> pairs
    /// inside <c>Comments</c> become fields too, after the entry's own.
    /// </summary>
    public static IEnumerable<SpectrumRecord> Read(InputFile file)
    {
        using var text = file.OpenText();
        var keys = new Dictionary<string, string>();
        SpectrumRecord? record = null;
        var number = 0;
        var isAfterBlank = false;
        var isInPeaks = false;
        while (text.ReadLine()?.Trim() is { } line)
        {
            number++;
            if (line is "" or ['#', ..])
            {
                isAfterBlank = true;
                continue;
            }

            if (PeakLine.StartsLikeOne(line) && record is not null && (isInPeaks || !line.Contains(':')))
            {
                PeakLine.AddTo(record, line, number);
                isInPeaks = true;
            }
            else if (line.IndexOf(':') is > 0 and var colon)
            {
                var field = new RecordField(KeyOf(line[..colon]), line[(colon + 1)..].Trim(), number);
                if (record is null || StartsAnother(record, field.Key, isAfterBlank, isInPeaks))
                {
                    if (record is not null)
                        yield return Finish(record);
                    record = new SpectrumRecord(number);
                    isInPeaks = false;
                }

                record.Fields.Add(field);
                isInPeaks |= field.Key == PeakCount;
            }
            else if (isInPeaks && !isAfterBlank)
            {
                record!.MarkDamaged(number, $"{InputException.Quote(line)} is neither a field nor a peak");
            }

            isAfterBlank = false;
        }

        if (record is not null)
            yield return Finish(record);

        string KeyOf(string name) => keys.TryGetValue(name, out var key) ? key : keys[name] = Text.Header.KeyOf(name);
    }

    /// <summary>Blank lines alone do not tell: some writers leave them out, and others double-space everything.</summary>
    private static bool StartsAnother(SpectrumRecord record, string key, bool isAfterBlank, bool isInPeaks) =>
        (isInPeaks && isAfterBlank)
        || ((isInPeaks || isAfterBlank) && key == record.Fields[0].Key)
        || (key == "name" && record.Fields.Exists(field => field.Key == key));

    private static SpectrumRecord Finish(SpectrumRecord record)
    {
        record.CheckPeakCount(PeakCount);
        foreach (var comment in record.Fields.FindAll(field => field.Key is "comments" or "comment" && field.Value.Contains('"')))
        {
            var parts = comment.Value.Split('"');
            for (var quoted = 1; quoted < parts.Length; quoted += 2)
            {
                if (parts[quoted].Split('=', 2) is [var name, var value])
                    record.Add(name, value, comment.Line);
            }
        }

        return record;
    }
}
