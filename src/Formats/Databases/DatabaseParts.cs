using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Formats.Databases;

/// <summary>A stretch of a database's text that holds whole records, after a copy of its header.</summary>
internal sealed record DatabaseText(ArraySegment<byte>[] Bytes);

/// <summary>Reads the records of one stretch, and leaves what concerns the whole file to <see cref="CompoundList.Finish"/>.</summary>
/// <param name="RecordsBefore">As the coordinator guesses it from the text, for the numbers that stand in for missing ids.</param>
internal sealed record ReadCompounds(
    string Path,
    bool IsSdf,
    TextSettings Text,
    DatabaseSettings Settings,
    string RowIdPrefix,
    int RecordsBefore
) : ITask<DatabaseText, DatabasePart>
{
    public bool SharesInput => false;

    public DatabasePart Run(DatabaseText input, CancellationToken cancellation)
    {
        var file = new InputFile(Path, Arrays.Join(input.Bytes)) { Settings = Text };
        var list = new CompoundList(file, Settings, RowIdPrefix, RecordsBefore);
        var (fields, lines) = IsSdf ? SdfReader.Fill(file, Settings, list) : TableRecords.FillWithPart(file, Settings, list);
        return new DatabasePart(list.ToPart(), [.. fields.Columns.Select(column => column.Key)], lines, [.. file.Warnings]);
    }
}

/// <param name="Tags">In the order in which they were met.</param>
/// <param name="Lines">Below the header.</param>
internal sealed record DatabasePart(CompoundListPart List, string[] Tags, int Lines, string[] Warnings);

/// <summary>
/// Reads a large table or SD file in tasks. It cuts the bytes without parsing them, so a cut may fall inside quotes, or a guess of the
/// records before it be wrong. Then, and at any fault, it gives up, and the file is read in one piece, which also words the message.
/// </summary>
internal sealed class DatabaseParts(InputFile file, string rowIdPrefix, DatabaseSettings settings, TableOutline? table, int partBytes)
{
    private const int UsualPartBytes = 1 << 20;
    private const int MinParts = 4;

    private readonly CompoundList list = new(file, settings, rowIdPrefix);
    private readonly CompoundFields fields = table?.Fields ?? SdfReader.FieldsOf(settings);
    private readonly List<string> warnings = [];
    private int linesBefore;
    private int spareLines;

    private ReadOnlySpan<byte> EndOfRecord => table is null ? "\n$$$$"u8 : "\n"u8;

    /// <summary>Null for a small file, for one of another format or encoding, and wherever the parts leave a doubt.</summary>
    public static Database? TryRead(
        InputFile file,
        string rowIdPrefix,
        DatabaseSettings settings,
        IFileTasks tasks,
        int partBytes = UsualPartBytes
    )
    {
        if (file.StoredBytes < MinParts * partBytes || !file.IsUtf8OrWestern || XmlInput.IsXml(file))
            return null;
        var isSdf = SdfReader.IsOne(file);
        var table = isSdf || DatabaseReader.IsMsp(file) ? null : TableRecords.Outline(file, settings);
        var parts = new DatabaseParts(file, rowIdPrefix, settings, table, partBytes);
        return (isSdf || table is not null) && tasks.Run(parts.TryAddAllAsync) ? parts.Finish() : null;
    }

    private Database Finish()
    {
        file.Warnings.AddRange([.. warnings.Except(file.Warnings)]);
        return list.Finish(table is null ? SdfReader.Format : "table", fields);
    }

    private async Task<bool> TryAddAllAsync(ITaskRunner runner, int round)
    {
        try
        {
            await runner.StreamAsync(
                Cut().Select((part, p) => new Work<DatabaseText, DatabasePart>(new TaskId("database", round, p), 1, part.Text, part.Task)),
                Add
            );
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private void Add(DatabasePart part)
    {
        spareLines += table is null ? 0 : part.Lines - part.List.Records;
        if (spareLines > DelimitedTable.MaxEmptyRows || !list.TryAppend(part.List, linesBefore))
            throw Doubt();
        linesBefore += part.Lines;
        warnings.AddRange(part.Warnings);
        foreach (var tag in part.Tags)
            fields.UsesOf(tag);
    }

    private InputException Doubt() => new($"{file.Path} cannot be read in parts.");

    private IEnumerable<(DatabaseText Text, ReadCompounds Task)> Cut()
    {
        using var content = file.OpenBytes();
        var text = file.Settings with { Delimiter = table?.Delimiter };
        var rest = ArraySegment<byte>.Empty;
        ArraySegment<byte>? header = null;
        var records = 0;
        var isLast = false;
        while (!isLast)
        {
            var buffer = GC.AllocateUninitializedArray<byte>(rest.Count + partBytes);
            rest.CopyTo(buffer);
            var length = rest.Count + content.ReadAtLeast(buffer.AsSpan(rest.Count), partBytes, throwOnEndOfStream: false);
            isLast = length < buffer.Length;
            var start = header is null ? HeaderBytes(buffer.AsSpan(0, length)) : 0;
            header ??= buffer[..start];
            var end = isLast ? length : start + WholeRecordBytes(buffer.AsSpan(start));
            rest = new ArraySegment<byte>(buffer, end, length - end);
            var own = new ArraySegment<byte>(buffer, start, end - start);

            // Without a header before it, a part's first bytes would be taken for those of a file.
            if (table is null && records > 0 && Encodings.MarkedBy(own) is not null)
                throw Doubt();
            if (own.Count > 0)
            {
                yield return (
                    new DatabaseText([header.Value, own]),
                    new ReadCompounds(file.Path, table is null, text, settings, rowIdPrefix, records)
                );
            }
            records += own.AsSpan().Count(EndOfRecord);
        }
    }

    /// <summary>A lone carriage return ends a line too, so among the header's lines it would put the rows elsewhere.</summary>
    private int HeaderBytes(ReadOnlySpan<byte> bytes)
    {
        var length = 0;
        for (var line = 0; line < table?.HeaderLines; line++)
            length += bytes[length..].IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : throw Doubt();
        return bytes[..length].Count((byte)'\r') == bytes[..length].Count("\r\n"u8) ? length : throw Doubt();
    }

    private int WholeRecordBytes(ReadOnlySpan<byte> bytes)
    {
        var length = table is not null ? After(bytes, "\n"u8) : Math.Max(After(bytes, "\n$$$$\n"u8), After(bytes, "\n$$$$\r\n"u8));
        return length > 0 ? length : throw Doubt();

        static int After(ReadOnlySpan<byte> text, ReadOnlySpan<byte> mark) =>
            text.LastIndexOf(mark) is >= 0 and var at ? at + mark.Length : 0;
    }
}
