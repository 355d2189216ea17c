using System.Buffers;
using System.Globalization;
using System.Text;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Output;

/// <summary>Writes a delimited table in UTF-8 that R, pandas and spreadsheets read with their default settings.</summary>
internal sealed class TableWriter : IDisposable
{
    public const int MaxNumberLength = 330;

    private const int BufferLength = 1 << 15;

    // Text of these alone needs no quotes, and no defusing unless it starts like a formula.
    private static readonly SearchValues<char> Plain = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.:/+-()[] "
    );
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    private readonly char[] buffer = new char[BufferLength];
    private readonly byte[] encoded = new byte[3 * (BufferLength + 1)];
    private readonly Encoder encoder = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false).GetEncoder();
    private readonly Stream stream;
    private readonly char delimiter;
    private int used;
    private bool isRowStarted;

    public TableWriter(Stream stream, IEnumerable<string> columns, char delimiter = '\t')
        : this(stream, delimiter)
    {
        foreach (var column in columns)
            Text(column);
        EndRow();
    }

    private TableWriter(Stream stream, char delimiter)
    {
        this.stream = stream;
        this.delimiter = delimiter;
    }

    /// <summary>For tab-separated rows that follow a header written elsewhere.</summary>
    public static TableWriter ForRows(Stream stream) => new(stream, '\t');

    /// <summary>
    /// A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. Line breaks and tabs
    /// become spaces, which keeps one row to a line for tools that know nothing of quotes.
    /// </summary>
    public static string Defuse(string text)
    {
        if (text.AsSpan().ContainsAnyInRange('\0', '\u001F'))
            text = string.Concat(text.Select(c => c < ' ' ? ' ' : c));
        return text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && !new NumberStyle('.').TryParse(text, out _)
            ? $"'{text}"
            : text;
    }

    /// <summary>With at most that many decimals, up to 9. NaN and Inf are spelt so that R and Python both read them as numbers.</summary>
    /// <param name="buffer">Of <see cref="MaxNumberLength"/>.</param>
    public static ReadOnlySpan<char> Format(double value, int decimals, Span<char> buffer)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "NaN"
                : value > 0 ? "Inf"
                : "-Inf";
        }

        var scaled = Math.Round(value * PowersOfTen[decimals]);
        if (Math.Abs(scaled) < 1e15)
            return buffer[..WriteScaled((long)scaled, decimals, buffer)];

        value.TryFormat(buffer, out var length, ['F', (char)('0' + decimals)], CultureInfo.InvariantCulture);
        ReadOnlySpan<char> text = buffer[..length];
        return decimals > 0 ? text.TrimEnd('0').TrimEnd('.') : text;
    }

    /// <inheritdoc cref="Defuse"/>
    public TableWriter Text(ReadOnlySpan<char> text)
    {
        Separate();
        if (text is ['+' or '-' or ' ', ..] || text.ContainsAnyExcept(Plain))
        {
            var safe = Defuse(text.ToString());
            text = safe.AsSpan().ContainsAny('"', delimiter) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
        }

        while (text.Length > BufferLength - used)
        {
            var room = BufferLength - used;
            text[..room].CopyTo(buffer.AsSpan(used));
            text = text[room..];
            used = BufferLength;
            Flush();
        }

        text.CopyTo(buffer.AsSpan(used));
        used += text.Length;
        return this;
    }

    public TableWriter Number(double value, int decimals = 0)
    {
        Separate();
        var room = buffer.AsSpan(used);
        var text = Format(value, decimals, room);
        if (!double.IsFinite(value))
            text.CopyTo(room);
        used += text.Length;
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
        if (used == BufferLength)
            Flush();
        buffer[used++] = '\n';
        isRowStarted = false;
    }

    /// <summary>Formats parts of whole rows on all threads, and writes them in order.</summary>
    public void InParts(int count, Action<TableWriter, int> writePart)
    {
        Flush();
        OrderedParts.Write(stream, count, memory =>
        {
            var writer = new TableWriter(memory, delimiter);
            return part =>
            {
                writePart(writer, part);
                writer.Flush();
            };
        });
    }

    public void Dispose() => Flush();

    /// <summary>The runtime takes several times as long over a number with fixed decimals. Returns the length.</summary>
    private static int WriteScaled(long scaled, int decimals, Span<char> buffer)
    {
        var digits = (ulong)Math.Abs(scaled);
        for (; decimals > 0 && digits % 10 == 0; decimals--)
            digits /= 10;
        var sign = scaled < 0 ? 1 : 0;
        buffer[0] = '-';
        if (decimals == 0)
            return digits.TryFormat(buffer[sign..], out var written, provider: CultureInfo.InvariantCulture) ? sign + written : 0;

        var (whole, fraction) = Math.DivRem(digits, (ulong)PowersOfTen[decimals]);
        whole.TryFormat(buffer[sign..], out var length, provider: CultureInfo.InvariantCulture);
        var point = sign + length;
        buffer[point] = '.';
        for (var place = decimals; place > 0; place--)
        {
            buffer[point + place] = (char)('0' + (fraction % 10));
            fraction /= 10;
        }

        return point + 1 + decimals;
    }

    /// <summary>Leaves room for a number.</summary>
    private void Separate()
    {
        if (BufferLength - used <= MaxNumberLength)
            Flush();
        if (isRowStarted)
            buffer[used++] = delimiter;
        isRowStarted = true;
    }

    private void Flush()
    {
        var length = encoder.GetBytes(buffer.AsSpan(0, used), encoded, flush: false);
        used = 0;
        stream.Write(encoded, 0, length);
    }
}
