namespace Ionweave.Reports.Toolkit;

/// <summary>
/// What a page holds of its blocks: the first rows of each table, with the details of those rows and the points that link to them.
/// Tables therefore put what matters most first.
/// </summary>
internal sealed record Excerpt(int MaxRows)
{
    /// <summary>Within a table's details: for each of its rows, the number that it has on the page, or -1.</summary>
    public int[]? Places { get; init; }

    /// <summary>The rows to write. A table within another's details has <paramref name="owners"/>.</summary>
    public int[] RowsOf(int count, int[]? owners) =>
        owners is null || Places is null
            ? Rows.Indices(Math.Min(count, MaxRows), row => row)
            : Rows.Where(count, row => owners[row] >= 0 && IsShown(owners[row]));

    /// <summary>The owners of these rows, by their numbers on the page.</summary>
    public int[]? OwnersOf(int[] rows, int[]? owners) =>
        owners is null ? null : Rows.Indices(rows.Length, i => Places is null ? owners[rows[i]] : Places[owners[rows[i]]]);

    /// <summary>For the details of a table that writes these of its rows.</summary>
    public Excerpt Within(int count, int[] rows)
    {
        var places = Rows.Indices(count, _ => -1);
        for (var place = 0; place < rows.Length; place++)
            places[rows[place]] = place;
        return this with { Places = places };
    }

    /// <summary>For marks that several rows share. Their owners keep their numbers.</summary>
    public Excerpt Sharing(int[] ownerOfRow)
    {
        var places = Rows.Indices(ownerOfRow.Length, _ => -1);
        for (var row = 0; row < ownerOfRow.Length; row++)
        {
            if (ownerOfRow[row] >= 0 && IsShown(row))
                places[ownerOfRow[row]] = ownerOfRow[row];
        }

        return this with
        {
            Places = places,
        };
    }

    public int[] OfShownRows(int[] values) => Array.ConvertAll(Rows.Where(values.Length, IsShown), row => values[row]);

    private bool IsShown(int row) => Places is null || Places[row] >= 0;
}
