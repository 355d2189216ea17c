using System.Globalization;
using System.Text;

namespace Ionweave.Formats.Output;

/// <summary>Writes a delimited table in UTF-8 that R, pandas and spreadsheets read with their default settings.</summary>
internal sealed class TableWriter : IDisposable
{
    private readonly StreamWriter writer;
    private readonly char delimiter;
    private bool isRowStarted;

    public TableWriter(Stream stream, IEnumerable<string> columns, char delimiter = '\t')
    {
        writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16, leaveOpen: true);
        this.delimiter = delimiter;
        foreach (var column in columns)
            Text(column);
        EndRow();
    }

    /// <summary>
    /// A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. Line breaks and tabs
    /// become spaces, which keeps one row to a line for tools that know nothing of quotes.
    /// </summary>
    public TableWriter Text(string text)
    {
        Separate();
        if (text is ['=' or '+' or '-' or '@', ..] && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
            text = $"'{text}";
        if (text.AsSpan().ContainsAnyInRange('\0', '\u001F'))
            text = string.Concat(text.Select(c => c < ' ' ? ' ' : c));
        writer.Write(text.AsSpan().ContainsAny('"', delimiter) ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
        return this;
    }

    /// <summary>With at most that many decimals. NaN and Inf are spelt so that R and Python both read them as numbers.</summary>
    public TableWriter Number(double value, int decimals = 0)
    {
        Separate();
        Span<char> digits = stackalloc char[330];
        (Math.Round(value, decimals) + 0.0).TryFormat(digits, out var length, ['F', (char)('0' + decimals)], CultureInfo.InvariantCulture);
        ReadOnlySpan<char> text = digits[..length];
        writer.Write(
            double.IsInfinity(value) ? "Inf"
            : decimals > 0 && !double.IsNaN(value) ? text.TrimEnd('0').TrimEnd('.')
            : text
        );
        return this;
    }

    public TableWriter Flag(bool value) => Text(value ? "TRUE" : "FALSE");

    public TableWriter Blank(int cells = 1)
    {
        for (var i = 0; i < cells; i++)
            Separate();
        return this;
    }

    public void EndRow()
    {
        writer.Write('\n');
        isRowStarted = false;
    }

    public void Dispose() => writer.Dispose();

    private void Separate()
    {
        if (isRowStarted)
            writer.Write(delimiter);
        isRowStarted = true;
    }
}
