using System.Globalization;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Names a table's rows: from its column of ids, or else from the first column that could stand in for one and is filled and unique
/// throughout, or else by number.
/// </summary>
internal sealed class RowIds
{
    private const int MaxStandIns = 4;

    private readonly DelimitedTable table;
    private readonly int column;
    private readonly List<(int Column, List<string> Values)> standIns;

    /// <param name="table">At its first row.</param>
    public RowIds(DelimitedTable table, FeatureLayout layout, FeatureColumns columns, FeatureSettings settings)
    {
        this.table = table;
        column = columns.Id;
        var isWanted = column < 0 && settings.IdColumn is null && !layout.HasRowPerCompound;
        standIns = isWanted ? [.. StandIns(layout).Except(columns.All).Take(MaxStandIns).Select(found => (found, new List<string>()))] : [];
    }

    /// <summary>The id of the table's current row, as far as is known yet.</summary>
    public string Peek(int rowNumber) => column < 0 ? rowNumber.ToString(CultureInfo.InvariantCulture) : table[column].ToString();

    /// <summary>Likewise, for a row that is kept.</summary>
    public string Read(int rowNumber)
    {
        for (var i = standIns.Count - 1; i >= 0; i--)
        {
            if (NumberStyle.IsMissing(table[standIns[i].Column]))
                standIns.RemoveAt(i);
            else
                standIns[i].Values.Add(table[standIns[i].Column].ToString());
        }

        return Peek(rowNumber) is { Length: > 0 } id
            ? id
            : throw table.Error(
                $"the feature has no id in column {InputException.Quote(table.Header.Names[column])}. "
                    + "Give it one, or number the rows with --id-column none."
            );
    }

    /// <summary>Gives the rows their final ids, and returns the column of those or -1.</summary>
    public int Settle(FeatureList features)
    {
        foreach (var (standIn, values) in standIns)
        {
            if (features.FirstRepeat(row => values[row]) is not null)
                continue;
            for (var row = 0; row < values.Count; row++)
                features.Rows[row].Id = values[row];
            return standIn;
        }

        return column;
    }

    private IEnumerable<int> StandIns(FeatureLayout layout)
    {
        var header = table.Header;
        var named = Enumerable.Range(0, header.Names.Length).Where(i => ColumnNames.IsId(header.Names[i]) && !HasFraction(i));
        int[] leading = IsText(0) && !layout.IsDescriptor(header, 0) ? [0] : [];
        return layout
            .Ids.Where(key => key.Length > 0)
            .Select(key => header.Find(key))
            .Concat(named)
            .Concat(ColumnKeys.Names.Select(key => header.Find(key)).Where(IsText))
            .Concat(leading)
            .Where(found => found >= 0);

        bool IsText(int i) => !NumberStyle.ShownBy(table[i]).TryParse(table[i], out _);

        bool HasFraction(int i) => NumberStyle.ShownBy(table[i]).TryParse(table[i], out var value) && !double.IsInteger(value);
    }
}
