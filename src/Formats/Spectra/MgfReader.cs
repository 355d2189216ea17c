namespace Ionweave.Formats.Spectra;

/// <summary>Reads the Mascot generic format. Parameters above the first entry hold for every entry that does not set them.</summary>
internal static class MgfReader
{
    private const string Unfinished = "it has no END IONS; the file may be cut off";

    public static bool IsStart(string line) => line.Equals("BEGIN IONS", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<SpectrumRecord> Read(InputFile file)
    {
        using var text = file.OpenText();
        var defaults = new SpectrumRecord(1);
        SpectrumRecord? record = null;
        var number = 0;
        var hasStarted = false;
        while (text.ReadLine()?.Trim() is { } line)
        {
            number++;
            if (line is "" or ['#' or ';' or '!' or '/', ..])
                continue;
            var isEnd = line.Equals("END IONS", StringComparison.OrdinalIgnoreCase);
            if (isEnd || IsStart(line))
            {
                if (record is not null)
                {
                    if (!isEnd)
                        record.MarkDamaged(record.Line, Unfinished);
                    record.Fields.AddRange(defaults.Fields);
                    yield return record;
                }

                record = isEnd ? null : new SpectrumRecord(number);
                hasStarted = true;
                continue;
            }

            if (record is null && hasStarted)
            {
                record = new SpectrumRecord(number);
                record.MarkDamaged(number, "it has no BEGIN IONS");
            }

            if (!PeakLine.StartsLikeOne(line) && line.Split('=', 2) is [var name, var value])
                (record ?? defaults).Add(name, value, number);
            else if (record is not null)
                PeakLine.AddTo(record, line, number);
        }

        record?.MarkDamaged(record.Line, Unfinished);
        if (record is not null)
            yield return record;
    }
}
