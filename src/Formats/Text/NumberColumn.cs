namespace Ionweave.Formats.Text;

/// <summary>
/// Reads one column's numbers with that column's own decimal mark, since tables get pasted together. The first cell that can be
/// read in only one way proves the mark. Until then a cell such as <c>1,234</c> is read in the usual way, and remembered.
/// </summary>
/// <param name="usual">The mark of the rest of the file.</param>
/// <param name="isGiven">Whether the user stated it, so that no other is accepted.</param>
internal sealed class NumberColumn(NumberStyle usual, bool isGiven)
{
    private readonly List<(int Row, double Other)> doubts = [];

    public NumberStyle? Proven { get; private set; } = isGiven ? usual : null;

    public NumberStyle Style => Proven ?? usual;

    public bool HasOtherMark => Style != usual;

    /// <summary>How many cells could be read in both ways before any proof.</summary>
    public int DoubtCount => doubts.Count;

    /// <param name="example">A number that has decimals, such as an m/z. Where it shows no mark, the delimiter tells.</param>
    public static NumberColumn In(DelimitedTable table, ReadOnlySpan<char> example = default) =>
        table.File.Settings.DecimalMark is { } given ? new(new NumberStyle(given), isGiven: true)
        : example.ContainsAny('.', ',') ? new(NumberStyle.ShownBy(example), isGiven: false)
        : new(new NumberStyle(table.Delimiter == ';' ? ',' : '.'), isGiven: false);

    public bool TryRead(ReadOnlySpan<char> cell, int row, out double value)
    {
        if (Proven is not null || !cell.ContainsAny('.', ','))
            return Style.TryParse(cell, out value);
        var isUsual = usual.TryParse(cell, out value);
        var isOther = usual.Other.TryParse(cell, out var other);
        if (isUsual && isOther)
            doubts.Add((row, other));
        else if (isUsual || isOther)
            Proven = isUsual ? usual : usual.Other;
        value = isUsual ? value : other;
        return isUsual || isOther;
    }

    /// <summary>The cells that turn out to have been read with the wrong mark, with their right values.</summary>
    /// <param name="isOtherLikelier">Decides for a column that has proved nothing.</param>
    public IReadOnlyList<(int Row, double Value)> Corrections(bool isOtherLikelier = false) =>
        (Proven is null ? isOtherLikelier : HasOtherMark) ? doubts : [];
}
