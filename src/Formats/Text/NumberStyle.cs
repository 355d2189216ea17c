using System.Globalization;

namespace Ionweave.Formats.Text;

/// <summary>
/// How one file writes its numbers. The decimal mark is settled once for the file, so that <c>1,234</c> is never guessed
/// at; the other mark, a space or an apostrophe is accepted only between groups of three digits.
/// </summary>
internal readonly record struct NumberStyle(char DecimalMark)
{
    private const int MaxLength = 64;

    /// <summary>From a value that is certain to have decimals, such as an m/z.</summary>
    public static NumberStyle ShownBy(ReadOnlySpan<char> example) => new(example.LastIndexOf(',') > example.LastIndexOf('.') ? ',' : '.');

    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty
        || (
            cell.Length <= 4
            && !char.IsAsciiDigit(cell[0])
            && cell.ToString().ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN" or "NULL" or "NONE" or "ND" or "N.D." or "N/F" or "-"
        );

    /// <summary>Only finite numbers are accepted.</summary>
    public bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (DecimalMark == '.' && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return double.IsFinite(value);
        value = 0;
        if (cell.Length > MaxLength)
            return false;

        Span<char> plain = stackalloc char[cell.Length];
        var length = 0;
        var wholeEnd = cell.IndexOfAny(DecimalMark, 'e', 'E') is >= 0 and var end ? end : cell.Length;
        for (var i = 0; i < cell.Length; i++)
        {
            if (cell[i] == DecimalMark)
                plain[length++] = '.';
            else if (cell[i] is not ('.' or ',' or ' ' or '\'' or '\u00A0' or '\u202F'))
                plain[length++] = cell[i] == '−' ? '-' : cell[i];
            else if (i == 0 || i >= wholeEnd || (wholeEnd - i) % 4 != 0 || (i > 3 && cell[i - 4] != cell[i]) || cell[0] == '0')
                return false;
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
