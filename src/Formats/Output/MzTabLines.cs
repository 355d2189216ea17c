using System.Globalization;
using System.Text;

namespace Ionweave.Formats.Output;

/// <summary>Writes cells as mzTab demands: never empty, never quoted, and numbers without an exponent.</summary>
internal sealed class MzTabLines(Stream stream) : IDisposable
{
    private const string Null = "null";

    private readonly StreamWriter writer = new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16, leaveOpen: true);

    /// <summary>A user's text as a cell of its own. A leading quote would open a quoted cell for most readers.</summary>
    public static string Whole(string text) => TableWriter.Defuse(text is ['"', ..] ? $"'{text}" : text);

    /// <summary>A user's text as an item of a list.</summary>
    public static string Clean(string text) => Whole(text.Replace('|', '/'));

    /// <summary>A parameter that is in no controlled vocabulary.</summary>
    public static string Parameter(string name, string value = "")
    {
        name = string.Concat(Clean(name).Where(c => c is not ('"' or '[' or ']')));
        return $"[,, {(name.Contains(',') ? $"\"{name}\"" : name)}, {value}]";
    }

    public MzTabLines Start(string prefix)
    {
        writer.Write(prefix);
        return this;
    }

    public void Metadata(string key, string? value) => Start("MTD").Cell(key).Cell(value).End();

    /// <summary>Text of our own, or text that has been through <see cref="Clean"/>.</summary>
    public MzTabLines Cell(ReadOnlySpan<char> text)
    {
        writer.Write('\t');
        writer.Write(text.IsEmpty ? Null : text);
        return this;
    }

    public MzTabLines Cells(IEnumerable<string> texts) => texts.Aggregate(this, (_, text) => Cell(text));

    public MzTabLines List<T>(IEnumerable<T> items) => Cell(string.Join('|', items));

    public MzTabLines Nulls(int count) => count == 0 ? this : Cell(Null).Nulls(count - 1);

    /// <summary>NaN is written as null.</summary>
    public MzTabLines Number(double value, int decimals = 0) =>
        Cell(double.IsFinite(value) ? TableWriter.Format(value, decimals, stackalloc char[TableWriter.MaxNumberLength]) : []);

    /// <summary>With the digits that give the same value back; null for a feature that was not detected.</summary>
    public MzTabLines Abundance(float value)
    {
        if (!(value > 0))
            return Cell([]);
        Span<char> digits = stackalloc char[64];

        // A float holds every whole number up to 2^24, so those need no search for their shortest digits.
        if (
            value < 1 << 24
            && value == (int)value
            && ((int)value).TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture)
        )
        {
            return Cell(digits[..length]);
        }

        value.TryFormat(digits, out length, provider: CultureInfo.InvariantCulture);
        if (digits[..length].Contains('E'))
            value.TryFormat(digits, out length, value >= 1 ? "F0" : "F50", CultureInfo.InvariantCulture);
        return Cell(digits[..length]);
    }

    public void End() => writer.Write('\n');

    public void Dispose() => writer.Dispose();
}
