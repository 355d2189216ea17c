using Ionweave.Inference.Sharding;

namespace Ionweave.Formats.Output;

/// <summary>Some rows of a large table, with all that it takes to format them.</summary>
internal interface IRows
{
    void Write(TableWriter writer);
}

internal sealed record FormattedRows(byte[] Text);

internal sealed record FormatRows : ITask<IRows, FormattedRows>
{
    public bool SharesInput => false;

    public FormattedRows Run(IRows input, CancellationToken cancellation)
    {
        using var text = new MemoryStream(RowTasks.BytesPerPart);
        using (var writer = TableWriter.ForRows(text))
            input.Write(writer);
        return new FormattedRows(text.ToArray());
    }
}

/// <summary>Writes a table whose rows are formatted in tasks. A small one is not worth the wait for a sampler.</summary>
internal static class RowTasks
{
    /// <summary>About what a part's text should stay below.</summary>
    public const int BytesPerPart = 3 << 20;

    private const int MinParts = 4;

    public static void Write(Stream stream, string[] columns, int parts, Func<int, IRows> part, IFileTasks tasks)
    {
        using (var writer = new TableWriter(stream, columns))
        {
            if (parts < MinParts)
            {
                writer.InParts(parts, (own, p) => part(p).Write(own));
                return;
            }
        }

        tasks.Run(
            async (runner, round) =>
            {
                var work = Enumerable
                    .Range(0, parts)
                    .Select(p => new Work<IRows, FormattedRows>(new TaskId("write", round, p), 1, part(p), new FormatRows()));
                await runner.StreamAsync(work, rows => stream.Write(rows.Text));
                return parts;
            }
        );
    }
}
