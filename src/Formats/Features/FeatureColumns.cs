using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>The columns that say which feature a row is, with -1 for one that the table lacks.</summary>
/// <param name="Bounds">The start and end of m/z, then of time.</param>
internal sealed record FeatureColumns(int Id, int Mz, TimeColumn Time, int[] Bounds)
{
    private static readonly TimeColumn NoTime = new(-1, null);

    /// <summary>For a table whose first column holds all three, as in <c>85.065__24.64</c>.</summary>
    public static FeatureColumns Packed { get; } = new(0, -1, NoTime, [-1, -1, -1, -1]);

    public int[] All => [Id, Mz, Time.Index, .. Bounds];

    public static int FindMz(Header header, FeatureSettings settings) =>
        settings.MzColumn is { } name ? header.FindName(name) : header.Find(ColumnKeys.Mz);

    public static TimeColumn FindTime(Header header, FeatureSettings settings) =>
        settings.RtColumn switch
        {
            null => TimeColumn.Find(header, ColumnKeys.Time) ?? NoTime,
            FeatureSettings.NoColumn => NoTime,
            var name => header.FindName(name) is >= 0 and var column
                ? new TimeColumn(column, TimeColumn.UnitIn(header.Names[column]))
                : NoTime,
        };

    public static FeatureColumns Of(DelimitedTable table, FeatureLayout layout, FeatureSettings settings)
    {
        var file = table.File;
        var header = table.Header;
        var mz = FindMz(header, settings);
        var time = FindTime(header, settings);
        var id = settings.IdColumn switch
        {
            null => layout
                .Ids.Select(key => header.Find(key))
                .FirstOrDefault(
                    column =>
                        (column == 0 && (header.Keys[0].Length > 0 || !table[0].IsEmpty)) || (column > 0 && header.Keys[column].Length > 0),
                    -1
                ),
            FeatureSettings.NoColumn => -1,
            var name => header.FindName(name),
        };
        Require(mz, settings.MzColumn, "--mz-column");
        Require(time.Index, settings.RtColumn, "--rt-column");
        Require(id, settings.IdColumn, "--id-column");
        RequireSingle(mz, settings.MzColumn);
        RequireSingle(time.Index, settings.RtColumn);
        return new FeatureColumns(id, mz, time, [.. Pair(ColumnKeys.MzBounds), .. Pair(time.Index < 0 ? [] : ColumnKeys.TimeBounds)]);

        int[] Pair((string Start, string End)[] keys) =>
            keys.Select(pair => (int[])[header.Find(pair.Start), header.Find(pair.End)]).FirstOrDefault(ends => ends.Min() >= 0, [-1, -1]);

        void Require(int column, string? name, string flag)
        {
            if (column < 0 && name is not (null or FeatureSettings.NoColumn))
            {
                throw new InputException(
                    $"{file.Path} has no column {InputException.Quote(name)} for {flag}. "
                        + $"Its columns are {InputException.QuoteFirst(12, header.Names)}."
                );
            }
        }

        void RequireSingle(int column, string? name)
        {
            if (column >= 0 && name is null && Array.LastIndexOf(header.Keys, header.Keys[column]) != column)
            {
                throw new InputException(
                    $"{file.Path} has two columns named {InputException.Quote(header.Names[column])}. Remove or rename one."
                );
            }
        }
    }
}
