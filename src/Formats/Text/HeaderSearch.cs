namespace Ionweave.Formats.Text;

/// <summary>A header that was found, with the text that follows it.</summary>
/// <param name="Lines">How many lines lie above the rows, the header's own included.</param>
internal sealed record TableStart(TextReader Rest, Header Header, char Delimiter, int Lines, string? Sheet = null);

/// <summary>Finds a table's header below any title rows and on any sheet, and with it the delimiter.</summary>
internal sealed class HeaderSearch(InputFile file, Func<Header, bool> isWanted)
{
    public const int MaxTitleLines = 100;
    public const int MaxColumns = 200_000;

    private static readonly char[] Delimiters = ['\t', ',', ';', '|'];

    private int mostNames = -1;

    /// <summary>The line with most different names, for the message if none is the wanted header.</summary>
    public (int Line, string[] Names)? Likeliest { get; private set; }

    public static string[] Split(string line, char delimiter)
    {
        if (!line.Contains('"'))
            return line.Split(delimiter, StringSplitOptions.TrimEntries);
        using var reader = DelimitedTable.OpenRows(new BareQuoteFilter(new StringReader(line), delimiter), delimiter);
        var names = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (var i = 0; i < names.Length; i++)
            names[i] = DelimitedTable.Unquote(reader.Current[i].Span, mayHideQuotes: true).ToString();
        return names;
    }

    /// <summary>For the header alone.</summary>
    public Header? Find()
    {
        var start = Run();
        start?.Rest.Dispose();
        return start?.Header;
    }

    public TableStart? Run()
    {
        if (file.IsWorkbook)
            return InWorkbook();

        // Any title has spaces, so they are tried last. R's write.table uses them by default.
        return file.Settings.Delimiter is { } given ? InText([given]) : InText(Delimiters) ?? InText([' ']);
    }

    /// <summary>A spreadsheet saves a header cell whose text is wrapped as one quoted cell on several lines.</summary>
    private static bool EndsInsideQuotes(string line) =>
        line.AsSpan().Count('"') % 2 == 1 && line.LastIndexOf('"') is var quote && (quote == 0 || Delimiters.Contains(line[quote - 1]));

    private TableStart? InText(char[] delimiters) => KeepIfFound(file.OpenText(), text => Scan(text, delimiters));

    private TableStart? InWorkbook() => KeepIfFound(new WorkbookText(file), book =>
        {
            var hasSheet = false;
            while (book.NextSheet())
            {
                hasSheet = true;
                if (Scan(book, ['\t']) is { } start)
                    return book.SheetCount > 1 ? start with { Sheet = book.SheetsSeen[^1] } : start;
            }

            if (hasSheet || file.Settings.Sheet is not { } wanted)
                return null;
            var sheets = InputException.QuoteFirst(12, [.. book.SheetsSeen]);
            throw new InputException($"{file.Path} has no sheet {InputException.Quote(wanted)}. Its sheets are {sheets}.");
        });

    private static TableStart? KeepIfFound<T>(T text, Func<T, TableStart?> search)
        where T : TextReader
    {
        TableStart? start = null;
        try
        {
            return start = search(text);
        }
        finally
        {
            if (start is null)
                text.Dispose();
        }
    }

    private TableStart? Scan(TextReader text, char[] delimiters)
    {
        List<string> titles = [];
        for (var line = 1; titles.Count < MaxTitleLines && text.ReadLine() is { } content; line++)
        {
            for (; EndsInsideQuotes(content) && content.Length < 100_000 && text.ReadLine() is { } more; line++)
                content = $"{content} {more}";
            titles.Add(content);
            if (
                string.IsNullOrWhiteSpace(content)
                || (delimiters is [' '] && file.Settings.Delimiter is null && content.AsSpan().ContainsAny(Delimiters))
            )
            {
                continue;
            }

            var counted = delimiters
                .Select(mark => (Mark: mark, Count: content.AsSpan().Count(mark)))
                .OrderByDescending(pair => pair.Count);
            foreach (var (delimiter, count) in counted.Where((pair, rank) => rank == 0 || pair.Count > 0))
            {
                if (count >= MaxColumns)
                    throw InputException.At(file.Path, line, $"there are more than the limit of {MaxColumns:N0} columns. Remove some.");
                var names = Split(content, delimiter);
                var header = new Header(names);
                if (isWanted(header))
                {
                    return new TableStart(
                        text,
                        new Header(names, [.. titles[..^1].Select(title => Split(title, delimiter))]),
                        delimiter,
                        line
                    );
                }

                var nameCount = header.Keys.Where(key => key.Any(char.IsLetter)).Distinct().Count();
                if (nameCount > mostNames && (delimiter != ' ' || Likeliest?.Names.Length is not > 1))
                {
                    mostNames = nameCount;
                    Likeliest = (line, names);
                }
            }
        }

        return null;
    }
}
