using System.Globalization;
using csFastFloat;

namespace Ionweave.Formats.Text;

/// <summary>
/// How numbers are written. The decimal mark is settled once for a column, so that <c>1,234</c> is never guessed
/// at; the other mark, a space or an apostrophe is accepted only between groups of three digits.
/// </summary>
internal readonly record struct NumberStyle(char DecimalMark)
{
    private const int MaxLength = 64;

    public NumberStyle Other => new(DecimalMark == '.' ? ',' : '.');

    /// <summary>From a value that is certain to have decimals, such as an m/z.</summary>
    public static NumberStyle ShownBy(ReadOnlySpan<char> example) => new(example.LastIndexOf(',') > example.LastIndexOf('.') ? ',' : '.');

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
            return true;
        if (cell.Length > 4 || char.IsAsciiDigit(cell[0]))
            return false;
        Span<char> upper = stackalloc char[cell.Length];
        cell.ToUpperInvariant(upper);
        return upper is "NA" or "N/A" or "#N/A" or "#NV" or "N.A." or "<NA>" or "NAN" or "NULL" or "NONE" or "\\N"
            || upper is "ND" or "N.D." or "N/D" or "N/F" or "<LOD" or "<LOQ" or "-" or "--" or "---" or "–" or "—" or ".";
    }

    /// <summary>Only finite numbers are accepted.</summary>
    public bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        // Several times faster than double.TryParse, which would be most of the time that a cohort's table takes.
        if (cell is [>= '0' and <= '9', ..] && cell.Length <= 24 && char.IsAsciiDigit(cell[^1]))
        {
            if (FastDoubleParser.TryParseDouble(cell, out var used, out value, NumberStyles.Float, DecimalMark) && used == cell.Length)
                return double.IsFinite(value);
        }

        return TryParseSlowly(cell, out value);
    }

    private bool TryParseSlowly(ReadOnlySpan<char> cell, out double value)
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
            else if (cell[i] is not ('.' or ',' or ' ' or '\'' or '’' or '\u2009' or '\u00A0' or '\u202F'))
                plain[length++] = cell[i] == '−' ? '-' : cell[i];
            else if (i == 0 || i >= wholeEnd || (wholeEnd - i) % 4 != 0 || (i > 3 && cell[i - 4] != cell[i]) || cell[0] == '0')
                return false;
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
