using Ionweave.Formats.Text;

namespace Ionweave.Formats.Databases;

/// <summary>The record that a reader is at, as text. One instance serves a whole file.</summary>
internal sealed class CompoundRecord(CompoundFields fields)
{
    private readonly string?[] values = new string?[fields.Count];
    private readonly FieldUse[] sources = new FieldUse[fields.Count];

    public CompoundFields Fields => fields;

    public int Line { get; private set; }

    /// <summary>Why the reader does not trust the record.</summary>
    public string? Problem { get; set; }

    /// <summary>Empty if the record lacks it.</summary>
    public string this[Field field] => values[(int)field] ?? "";

    public FieldUse SourceOf(Field field) => sources[(int)field];

    /// <summary>NaN unless it is a number. None of these quantities is written in groups of thousands.</summary>
    public double Number(Field field) =>
        values[(int)field] is { } text && NumberStyle.ShownBy(text).TryParse(text, out var value) ? value : double.NaN;

    public void Start(int line)
    {
        Line = line;
        Problem = null;
        Array.Clear(values);
    }

    public void Offer(string name, ReadOnlySpan<char> value) => Offer(fields.UsesOf(name), value);

    public void Offer(FieldUse[] uses, ReadOnlySpan<char> value)
    {
        foreach (var use in uses)
        {
            var slot = (int)use.Field;
            if ((values[slot] is null || use.Rank < sources[slot].Rank) && !IsMissing(use.Field, value))
            {
                values[slot] = value.ToString();
                sources[slot] = use;
            }
        }
    }

    // Sodium, neodymium and the sign of negative mode are no missing values.
    private static bool IsMissing(Field field, ReadOnlySpan<char> value) =>
        NumberStyle.IsMissing(value)
        && !(field is Field.Formula or Field.Name && value is "Na" or "Nd")
        && !(field == Field.Polarity && value is "-");
}
