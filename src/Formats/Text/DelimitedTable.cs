using nietras.SeparatedValues;

namespace Ionweave.Formats.Text;

/// <summary>
/// Reads delimited text, or a sheet of a workbook, row by row. It finds the header below any title rows, and passes over empty
/// rows and <c>#</c> comments.
/// </summary>
internal sealed class DelimitedTable : IDisposable
{
    // A spreadsheet may save all of its 1,048,576 rows, however few are filled.
    public const int MaxEmptyRows = 2_000_000;

    private readonly BareQuoteFilter text;
    private readonly SepReader reader;
    private readonly int linesAbove;
    private readonly int namedColumns;
    private int nextLine;
    private int emptyRows;
    private bool hasRow,
        hasRowNames;

    public DelimitedTable(InputFile file, TableStart start)
    {
        File = file;
        Header = start.Header;
        Delimiter = start.Delimiter;
        linesAbove = start.Lines;
        Line = start.Lines;
        nextLine = start.Lines + 1;
        namedColumns = Array.FindLastIndex(Header.Names, name => name.Length > 0) + 1;
        text = new BareQuoteFilter(start.Rest, Delimiter);
        reader = Guard(() => OpenRows(text, Delimiter));
        if (start.Sheet is { } sheet && file.Settings.Sheet is null)
            file.Warnings.Add($"{file.Path} has several sheets, and {InputException.Quote(sheet)} was read: the first with such a table.");
    }

    public InputFile File { get; }

    public Header Header { get; private set; }

    public char Delimiter { get; }

    /// <summary>In a file of several sections, the first cell of the rows that belong to this table.</summary>
    public string? RowPrefix { get; init; }

    public int HeaderLine => linesAbove;

    public int Line { get; private set; }

    /// <summary>That have been read.</summary>
    public int LinesBelowHeader => nextLine - 1 - linesAbove;

    /// <summary>Of the text that has been read.</summary>
    public bool IsInsideQuotes => text.IsQuoted;

    public int CellCount { get; private set; }

    /// <summary>Whether the row has text beyond the header's last column, as it does when a cell holds an unquoted delimiter.</summary>
    public bool HasExtraCells => !IsBlankFrom(Header.Names.Length);

    /// <summary>Whether the row has text just beyond the last column that has a name.</summary>
    public bool HasUnnamedCell => !hasRowNames && !this[namedColumns].IsEmpty;

    /// <summary>Trimmed and unquoted; empty beyond the row's end and for column -1.</summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < CellCount ? Unquote(reader.Current[column].Span, text.HasHidden) : [];

    /// <param name="lack">What a header lacks to be the wanted one, with the cure, or null if it is that one.</param>
    public static DelimitedTable Open(InputFile file, Func<Header, string?> lack)
    {
        var search = new HeaderSearch(file, header => lack(header) is null);
        if (search.Run() is { } start)
            return new DelimitedTable(file, start);
        if (search.Likeliest is not var (line, columns))
            throw new InputException($"{file.Path} is empty. Export the table again.");
        throw InputException.At(file.Path, line, $"{lack(new Header(columns))} Its columns are {InputException.QuoteFirst(12, columns)}.");
    }

    public static DelimitedTable? TryOpen(InputFile file, Func<Header, bool> isWanted) =>
        new HeaderSearch(file, isWanted).Run() is { } start ? new DelimitedTable(file, start) : null;

    public static SepReader OpenRows(BareQuoteFilter text, char delimiter) =>
        new Sep(delimiter).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);

    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell, bool mayHideQuotes)
    {
        cell = cell.Trim();
        if (cell is ['"', .. var inner, '"'])
            cell = inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"").AsSpan().Trim() : inner.Trim();
        return mayHideQuotes && cell.Contains(BareQuoteFilter.StandIn) ? cell.ToString().Replace(BareQuoteFilter.StandIn, '"') : cell;
    }

    public bool MoveNext(bool allowRowNames = false)
    {
        while (Guard(reader.MoveNext))
        {
            var row = reader.Current;
            Line = nextLine;
            nextLine = linesAbove + row.LineNumberToExcl;
            CellCount = row.ColCount;
            if (row.Span.Length > CheckedStream.MaxLineCharacters)
                throw CheckedStream.LineTooLong(File.Path, Line);
            if (nextLine - Line > 1)
                RefuseStrayQuote();
            if (RowPrefix is not null && !this[0].IsEmpty && !this[0].SequenceEqual(RowPrefix))
                continue;
            if (IsBlankFrom(0) || (row.Span is ['#', ..] && (CellCount < Header.Names.Length || (CellCount > 1 && IsBlankFrom(1)))))
            {
                if (++emptyRows > MaxEmptyRows)
                    throw Error($"there are more than the limit of {MaxEmptyRows:N0} empty rows and comments. Remove them.");
                continue;
            }

            // R writes row names without a header cell for them. Every later row must then have the extra cell too.
            if (!hasRow && allowRowNames && CellCount == Header.Names.Length + 1 && HasExtraCells && Header.Names[0].Length > 0)
                AssumeRowNames();
            return hasRow = true;
        }

        return false;
    }

    /// <summary>Takes the first cell of each row for a name that has no header, so that the header stands one cell further right.</summary>
    public void AssumeRowNames()
    {
        Header = new Header(["", .. Header.Names[..namedColumns]], Header.Titles);
        hasRowNames = true;
    }

    public InputException Error(string problem) => InputException.At(File.Path, Line, problem);

    /// <summary>Refuses a row that does not fit the header, whose cells would otherwise be read under the wrong names.</summary>
    public void RequireWholeRow()
    {
        if (CellCount < namedColumns + (hasRowNames ? 1 : 0) || HasExtraCells)
        {
            throw Error(
                $"the row has {CellCount} cells, but the header has {Header.Names.Length}. Look for a missing cell, "
                    + $"a cut-off file, or an unquoted {(Delimiter == '\t' ? "tab" : $"\"{Delimiter}\"")} in a cell."
            );
        }
    }

    /// <param name="noun">What the other rows are.</param>
    public void RefuseTotal(int nameColumn, string noun)
    {
        if (this[nameColumn] is "Total" or "TOTAL" or "total" or "Sum" or "SUM" or "Mean" or "Average")
            throw Error($"this row sums up the others, and is no {noun}. Remove it.");
    }

    public bool IsBlankFrom(int first)
    {
        for (var column = first; column < CellCount; column++)
        {
            if (!this[column].IsEmpty)
                return false;
        }

        return true;
    }

    public void Dispose()
    {
        reader.Dispose();
        text.Dispose();
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw CheckedStream.LineTooLong(File.Path, nextLine);
        }
    }

    /// <summary>A stray quote makes one cell of everything up to the next, and the rows between would vanish.</summary>
    private void RefuseStrayQuote()
    {
        for (var column = 0; column < CellCount; column++)
        {
            var cell = reader.Current[column].Span;
            if (cell.ContainsAny('\r', '\n') && cell.Trim() is not ['"', .., '"'])
                throw Error("a quote is not closed. Put the whole cell in quotes, and double any quote inside it.");
        }
    }
}
