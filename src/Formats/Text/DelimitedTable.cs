using nietras.SeparatedValues;

namespace Ionweave.Formats.Text;

/// <summary>
/// Reads delimited text row by row. It finds the header below any title rows, and with it the delimiter, and passes over
/// empty rows and <c>#</c> comments.
/// </summary>
internal sealed class DelimitedTable : IDisposable
{
    public const int MaxTitleLines = 100;
    public const int MaxRowCharacters = 8_000_000;

    private static readonly char[] Delimiters = ['\t', ',', ';', '|'];

    private readonly SepReader reader;
    private readonly int headerLine;
    private readonly char delimiter;
    private bool hasRow;

    private DelimitedTable(InputFile file, string[] names, char delimiter, int headerLine)
    {
        (File, this.delimiter, this.headerLine) = (file, delimiter, headerLine);
        Header = new Header(names);
        var text = file.OpenText();
        for (var line = 1; line < headerLine; line++)
            text.ReadLine();

        // Sep takes any quote as opening a field, but tab-separated names may hold bare ones, as in 5"-phosphate.
        var ignoreQuotes = delimiter == '\t' && HasBareQuote(file);
        reader = new Sep(delimiter)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = ignoreQuotes })
            .From(text);
        reader.MoveNext();
    }

    public InputFile File { get; }

    public Header Header { get; private set; }

    public int Line => headerLine - 1 + reader.Current.LineNumberFrom;

    public int CellCount => reader.Current.ColCount;

    /// <summary>Whether the row has text beyond the header's last column, as it does when a cell holds an unquoted delimiter.</summary>
    public bool HasExtraCells => !IsBlankFrom(Header.Names.Length);

    /// <summary>Trimmed and unquoted; empty beyond the row's end and for column -1.</summary>
    public ReadOnlySpan<char> this[int column] => column >= 0 && column < CellCount ? Unquote(reader.Current[column].Span) : [];

    /// <param name="lack">What a header lacks to be the wanted one, with the cure, or null if it is that one.</param>
    public static DelimitedTable Open(InputFile file, Func<Header, string?> lack)
    {
        using var text = file.OpenText();
        (int Line, string[] Names)? widest = null;
        for (var line = 1; line <= MaxTitleLines && ReadBoundedLine(text, file, line) is { } content; line++)
        {
            if (string.IsNullOrWhiteSpace(content))
                continue;
            foreach (var delimiter in Delimiters.OrderByDescending(candidate => content.AsSpan().Count(candidate)))
            {
                var names = Split(content, delimiter);
                if (lack(new Header(names)) is null)
                    return new DelimitedTable(file, names, delimiter, line);
                if (names.Length > (widest?.Names.Length ?? 0))
                    widest = (line, names);
            }
        }

        if (widest is not var (at, columns))
            throw new InputException($"{file.Path} is empty. Export the table again.");
        var shown = InputException.QuoteFirst(12, columns);
        throw InputException.At(file.Path, at, $"{lack(new Header(columns))} Its columns are {shown}.");
    }

    public bool MoveNext(bool allowRowNames = false)
    {
        while (Advance())
        {
            if (IsBlankFrom(0) || (reader.Current.Span is ['#', ..] && CellCount < Header.Names.Length))
                continue;
            if (reader.Current.LineNumberToExcl - reader.Current.LineNumberFrom > 1)
                RefuseStrayQuote();

            // R writes row names without a header cell for them. Every later row must then have the extra cell too.
            if (!hasRow && allowRowNames && CellCount == Header.Names.Length + 1 && HasExtraCells && Header.Names[0].Length > 0)
                Header = new Header(["", .. Header.Names]);
            return hasRow = true;
        }

        return false;
    }

    public InputException Error(string problem) => InputException.At(File.Path, Line, problem);

    /// <summary>Refuses a row that does not fit the header, whose cells would otherwise be read under the wrong names.</summary>
    public void RequireWholeRow()
    {
        var named = Array.FindLastIndex(Header.Names, name => name.Length > 0) + 1;
        if (CellCount < named || HasExtraCells)
        {
            throw Error(
                $"the row has {CellCount} cells, but the header has {Header.Names.Length}. Look for a missing cell, a cut-off file, or an unquoted {(delimiter == '\t' ? "tab" : $"\"{delimiter}\"")} in a cell."
            );
        }
    }

    public void Dispose() => reader.Dispose();

    /// <summary>Whether a tab-separated file has a quote that neither opens nor closes a cell, nor is doubled inside one.</summary>
    private static bool HasBareQuote(InputFile file)
    {
        if (!file.MayContain('"'))
            return false;
        using var text = file.OpenText();
        var isQuoted = false;
        for (int previous = '\n', c; (c = text.Read()) >= 0; previous = c)
        {
            if (c != '"')
                continue;
            if ((isQuoted ? text.Peek() : previous) is not ('\t' or '\n' or '\r' or '"' or -1))
                return true;
            isQuoted = !isQuoted;
        }

        return isQuoted;
    }

    private static string? ReadBoundedLine(TextReader text, InputFile file, int line)
    {
        var content = new System.Text.StringBuilder();
        for (int c; (c = text.Read()) != '\n';)
        {
            if (c < 0)
                return content.Length > 0 ? content.ToString() : null;
            if (c == '\r')
            {
                if (text.Peek() == '\n')
                    text.Read();
                break;
            }

            if (content.Append((char)c).Length > MaxRowCharacters)
                throw RowTooLong(file, line);
        }

        return content.ToString();
    }

    private static InputException RowTooLong(InputFile file, int line) =>
        InputException.At(
            file.Path,
            line,
            $"the row is longer than the limit of {MaxRowCharacters:N0} characters. Look for a quote that is not closed."
        );

    private static string[] Split(string line, char delimiter)
    {
        using var reader = new Sep(delimiter)
            .Reader(options => options with { HasHeader = false, DisableQuotesParsing = delimiter == '\t' })
            .FromText(line);
        var names = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (var i = 0; i < names.Length; i++)
            names[i] = Unquote(reader.Current[i].Span).ToString();
        return names;
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"").AsSpan().Trim() : inner.Trim();
    }

    private bool Advance()
    {
        var nextLine = headerLine - 1 + reader.Current.LineNumberToExcl;
        try
        {
            return reader.MoveNext() && (reader.Current.Span.Length <= MaxRowCharacters ? true : throw RowTooLong(File, nextLine));
        }
        catch (NotSupportedException)
        {
            throw RowTooLong(File, nextLine);
        }
    }

    private bool IsBlankFrom(int first)
    {
        for (var column = first; column < CellCount; column++)
        {
            if (!this[column].IsEmpty)
                return false;
        }

        return true;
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
