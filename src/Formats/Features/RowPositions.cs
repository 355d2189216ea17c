using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Reads where each row's feature lies: its mass and time from their columns or else from a packed id, and its bounds.</summary>
internal sealed class RowPositions(DelimitedTable table, FeatureColumns columns, FeatureSettings settings)
{
    private NumberStyle? massStyle = table.File.Settings.DecimalMark is { } mark ? new NumberStyle(mark) : null;
    private NumberColumn? times;
    private bool? isReversed;

    /// <summary>Of the first packed id, if the table has those.</summary>
    public string? PackedForm { get; private set; }

    /// <summary>Whether the row is one of features at all, which a row of the samples' classes is not.</summary>
    public bool HasMass =>
        columns.Mass < 0
            ? PackedId.Parse(table[columns.Packed].ToString()) is not null
            : NumberStyle.ShownBy(table[columns.Mass]).TryParse(table[columns.Mass], out _);

    /// <summary>Null for a row without a mass, for which some programs write 0.</summary>
    /// <param name="index">The place that the row will have among those that are kept.</param>
    public FeatureRow? Read(int index)
    {
        var packed = ReadPacked();
        var mass = columns.Mass < 0 ? packed?.Mass ?? 0 : ReadMass();
        if (mass == 0)
            return null;
        var time = columns.Time.Index < 0 && settings.RtColumn is null ? packed?.Time ?? double.NaN : ReadTime(index);
        return new FeatureRow(table.Line, "", mass, time)
        {
            Masses = columns.Mass < 0 ? packed!.Value.Masses : columns.Masses,
            Ions = ListedIons.Read(table, columns.Ions),
        };
    }

    public Extent? ReadExtent()
    {
        return columns.Bounds is [< 0, _, < 0, _]
            ? null
            : new Extent(Bound(0, massStyle), Bound(1, massStyle), Bound(2, times?.Style), Bound(3, times?.Style));

        double Bound(int which, NumberStyle? style) =>
            (style ?? new NumberStyle('.')).TryParse(table[columns.Bounds[which]], out var value) ? value : double.NaN;
    }

    /// <summary>Corrects the times that were read before their decimal mark was known.</summary>
    public void Settle(FeatureList features)
    {
        // No run has all of its features at whole times of 1,000 or more, so "2,881" throughout has decimals.
        var isAllThousands = times?.DoubtCount >= Math.Max(2, features.Count) && features.Rows[0].Time >= 1000;
        foreach (var (row, time) in times?.Corrections(isAllThousands) ?? [])
        {
            if (row < features.Count && IsMisreading(features.Rows[row].Time, time))
                features.Rows[row].Time = time;
        }

        // A repeated row is read but not kept, and the next takes its place.
        static bool IsMisreading(double read, double right) => Math.Abs((Math.Max(read, right) / Math.Min(read, right)) - 1000) < 1e-6;
    }

    private PackedId? ReadPacked()
    {
        if (columns.Packed < 0 || PackedId.Parse(table[columns.Packed].ToString()) is not { } packed)
            return null;
        PackedForm ??= packed.Form;
        isReversed ??= packed.LooksReversed || table.Header.Keys[columns.Packed] == "rtmz";
        return isReversed.Value && packed.Masses == MassKind.LikelyMz ? packed.Reversed : packed;
    }

    /// <summary>An accurate mass has decimals, so its first mark is the decimal one.</summary>
    private double ReadMass()
    {
        var cell = table[columns.Mass];
        if (NumberStyle.IsMissing(cell))
            return 0;
        if (massStyle is null && cell.ContainsAny('.', ','))
            massStyle = NumberStyle.ShownBy(cell);
        var style = massStyle ?? new NumberStyle('.');
        return style.TryParse(cell, out var mass) ? mass : throw NotANumber(cell, style, "m/z");
    }

    private double ReadTime(int index)
    {
        var cell = table[columns.Time.Index];
        if (NumberStyle.IsMissing(cell))
            return double.NaN;
        times ??= NumberColumn.In(table, table[columns.Mass]);
        return times.TryRead(cell, index, out var time) ? time : throw NotANumber(cell, times.Style, "retention time");
    }

    private InputException NotANumber(ReadOnlySpan<char> cell, NumberStyle style, string what)
    {
        var mark = style.Other.TryParse(cell, out _)
            ? $" with a decimal {(style.DecimalMark == ',' ? "comma" : "point")}, as this column is read"
            : "";
        return table.Error($"{what} {InputException.Quote(cell)} is not a number{mark}. Correct it, or remove the row.");
    }
}
