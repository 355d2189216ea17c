using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Ionweave.Formats.Text;

/// <summary>
/// Presents the sheets of an xlsx, xlsb or xls workbook as tab-separated text, a row to a line, so that one table reader serves both.
/// </summary>
internal sealed class WorkbookText : TextReader
{
    public const long MaxCells = 200_000_000;

    private readonly InputFile file;
    private readonly IExcelDataReader book;
    private readonly StringBuilder row = new();
    private string line = "";
    private int next;
    private long characters;
    private bool isStarted;

    public WorkbookText(InputFile file)
    {
        this.file = file;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        book = Guard(() => ExcelReaderFactory.CreateReader(file.OpenStored()));
    }

    public List<string> SheetsSeen { get; } = [];

    public int SheetCount => book.ResultsCount;

    /// <summary>Moves to the next sheet that is visible, or that has the name which the user gave.</summary>
    public bool NextSheet()
    {
        while (isStarted ? Guard(book.NextResult) : SheetCount > 0)
        {
            isStarted = true;
            line = "";
            next = 0;
            SheetsSeen.Add(book.Name ?? "");
            if (file.Settings.Sheet is { } wanted ? !wanted.Equals(book.Name, StringComparison.OrdinalIgnoreCase) : IsHidden())
                continue;
            if ((long)book.RowCount * book.FieldCount <= MaxCells)
                return true;
            throw new InputException(
                $"{file.Path}: the sheet {InputException.Quote(book.Name)} spans more than the limit of {MaxCells:N0} cells. "
                    + "Save it as CSV."
            );
        }

        return false;

        bool IsHidden() => book.VisibleState is "hidden" or "veryhidden";
    }

    public override int Peek() => HasText() ? line[next] : -1;

    public override int Read() => HasText() ? line[next++] : -1;

    public override string? ReadLine()
    {
        if (!HasText())
            return null;
        var rest = line[next..^1];
        next = line.Length;
        return rest;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (!HasText())
            return 0;
        var count = Math.Min(buffer.Length, line.Length - next);
        line.AsSpan(next, count).CopyTo(buffer);
        next += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            book.Dispose();
        base.Dispose(disposing);
    }

    private bool HasText() => next < line.Length || Guard(ReadRow);

    private bool ReadRow()
    {
        if (!book.Read())
            return false;
        row.Clear();
        for (var column = 0; column < book.FieldCount; column++)
        {
            var cell = book.GetValue(column) switch
            {
                null => "",
                DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                var value => Convert.ToString(value, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" ").Replace('\t', ' '),
            };
            row.Append(column > 0 ? "\t" : "").Append(cell.Contains('"') ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
            if (row.Length > CheckedStream.MaxLineCharacters)
            {
                throw new InputException(
                    $"{file.Path} has a row longer than the limit of {CheckedStream.MaxLineCharacters:N0} characters."
                );
            }
        }

        // The binary formats share texts too, and SharedTexts cannot look into them.
        characters += row.Length - book.FieldCount;
        CheckedStream.RequireWithinLimits(file.Path, file.StoredBytes, characters);
        line = row.Append('\n').ToString();
        next = 0;
        return true;
    }

    // The library meets damage with exceptions of every kind, an index out of range among them.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Path} is a damaged or locked workbook. Open it, and save it again without a password, or as CSV."
            );
        }
    }
}
