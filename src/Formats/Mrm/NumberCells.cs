using Ionweave.Formats.Text;

namespace Ionweave.Formats.Mrm;

internal static class NumberCells
{
    /// <summary>Null for an empty cell or an absent column.</summary>
    /// <param name="like">A column whose cells have decimals, and so show the row's decimal mark; or -1.</param>
    public static double? OptionalNumber(this DelimitedTable table, int column, int like = -1, bool maybeNegative = false)
    {
        var cell = table[column];
        if (NumberStyle.IsMissing(cell))
            return null;
        var name = table.Header.Names[column];
        var isMarkKnown = table[like].ContainsAny('.', ',');
        if (!isMarkKnown && cell is [not '0', .., ',', _, _, _] && !cell.Contains('.'))
            throw table.Error($"{name} {InputException.Quote(cell)} may have decimals or thousands. Write it without a comma.");
        return NumberStyle.ShownBy(isMarkKnown ? table[like] : cell).TryParse(cell, out var value) && (value >= 0 || maybeNegative)
            ? value
            : throw table.Error(
                $"{name} {InputException.Quote(cell)} is not a number{(maybeNegative ? "" : " of 0 or more")}. Correct the cell."
            );
    }

    public static double RequiredNumber(this DelimitedTable table, int column, int like = -1, bool maybeNegative = false) =>
        table.OptionalNumber(column, like, maybeNegative)
        ?? throw table.Error($"{table.Header.Names[column]} is empty. Fill it in, or remove the row.");
}
