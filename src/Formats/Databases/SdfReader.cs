namespace Ionweave.Formats.Databases;

/// <summary>
/// Reads the tags of an SD file, as ChEBI, LIPID MAPS, PubChem and HMDB write them. The connection tables are passed over.
/// </summary>
internal static class SdfReader
{
    public const string Format = "SDF";

    private const string EndOfStructure = "M  END";
    private const string EndOfRecord = "$$$$";

    public static bool IsOne(InputFile file) =>
        !file.IsWorkbook
        && file.Start.Split('\n', '\r')
            .Any(line => line.TrimEnd() is EndOfStructure or EndOfRecord or [' ', .., 'V', '2' or '3', '0', '0', '0']);

    public static CompoundFields FieldsOf(DatabaseSettings settings) => new(settings, findsTimes: true, describesIons: false);

    public static (CompoundFields Fields, int Lines) Fill(InputFile file, DatabaseSettings settings, CompoundList list)
    {
        using var text = file.OpenText();
        var record = new CompoundRecord(FieldsOf(settings));
        var isOpen = false;
        var hasContent = false;
        string? tag = null;
        var number = 0;
        while (text.ReadLine() is { } line)
        {
            number++;
            var content = line.AsSpan().Trim();
            if (!isOpen)
            {
                record.Start(number);
                record.Offer("title", content);
                isOpen = true;
                hasContent = false;
                tag = null;
            }

            hasContent |= !content.IsEmpty;
            if (content is EndOfRecord)
            {
                list.Add(record);
                isOpen = false;
            }
            else if (
                content is ['>', ..]
                && content.IndexOf('<') is > 0 and var open
                && content.LastIndexOf('>') is var close
                && close > open
            )
            {
                tag = content[(open + 1)..close].ToString();
            }
            else if (tag is not null && !content.IsEmpty)
            {
                // Further lines of a value are alternatives, such as synonyms.
                record.Offer(tag, content);
                tag = null;
            }
        }

        if (isOpen && hasContent)
        {
            record.Problem = $"the file ends inside the record, without {EndOfRecord}";
            list.Add(record);
        }

        return (record.Fields, number);
    }
}
