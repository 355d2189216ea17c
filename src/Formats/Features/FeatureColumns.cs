using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>The columns that say which feature a row is, with -1 for one that the table lacks.</summary>
/// <param name="Mass">The m/z or, failing that, a mass.</param>
/// <param name="Bounds">The start and end of m/z, then of time.</param>
internal sealed record FeatureColumns(int Id, int Mass, TimeColumn Time, int[] Bounds)
{
    private const int LeadingColumns = 3;

    private static readonly TimeColumn NoTime = new(-1, null);

    public MassKind Masses { get; private init; }

    /// <summary>Ids that hold what the table has no column for, as in <c>85.065__24.64</c>.</summary>
    public int Packed { get; init; } = -1;

    /// <summary>Lists of each row's ions.</summary>
    public int Ions { get; private init; } = -1;

    /// <summary>Each row's MS/MS spectrum.</summary>
    public int Spectra { get; private init; } = -1;

    public int[] All => [Id, Mass, Time.Index, Packed, Ions, Spectra, .. Bounds];

    public static int FindMz(Header header, FeatureSettings settings) =>
        settings.MzColumn is { } name ? header.FindName(name) : header.Find(ColumnKeys.Mz);

    public static int FindMass(Header header, FeatureSettings settings) =>
        FindMz(header, settings) is var mz && (mz >= 0 || settings.MzColumn is not null)
            ? mz
            : header.Find([.. ColumnKeys.NeutralMass, .. ColumnKeys.AnyMass]);

    public static TimeColumn FindTime(Header header, FeatureSettings settings) =>
        settings.RtColumn switch
        {
            null => TimeColumn.Find(header, ColumnKeys.Time) ?? NoTime,
            FeatureSettings.NoColumn => NoTime,
            var name => header.FindName(name) is >= 0 and var column
                ? new TimeColumn(column, TimeColumn.UnitIn(header.Names[column]))
                : NoTime,
        };

    /// <summary>The first of a row's cells that is a <see cref="PackedId"/>, if one stands near its start.</summary>
    public static int FindPacked(string[] cells) => Array.FindIndex(cells, 0, Math.Min(LeadingColumns, cells.Length), PackedId.IsOne);

    /// <param name="table">At its first row.</param>
    /// <param name="packed">The column of packed ids, or -1.</param>
    public static FeatureColumns Of(DelimitedTable table, FeatureLayout layout, FeatureSettings settings, int packed)
    {
        var file = table.File;
        var header = table.Header;
        var mass = FindMass(header, settings);
        var time = FindTime(header, settings);
        var id = settings.IdColumn switch
        {
            null when packed >= 0 => packed,
            null => layout.MayRepeatIds ? -1 : FindId(table, layout),
            FeatureSettings.NoColumn => -1,
            var name => header.FindName(name),
        };
        Require(table, mass, settings.MzColumn, "--mz-column");
        Require(table, time.Index, settings.RtColumn, "--rt-column");
        Require(table, id, settings.IdColumn, "--id-column");
        RequireSingle(mass, settings.MzColumn);
        RequireSingle(time.Index, settings.RtColumn);
        return new FeatureColumns(id, mass, time, [.. Pair(ColumnKeys.MzBounds), .. Pair(time.Index < 0 ? [] : ColumnKeys.TimeBounds)])
        {
            Masses = mass < 0 ? MassKind.Mz : KindOf(header.Keys[mass], table[0].ToString(), layout, settings),
            Packed = packed,
            Ions = header.Find(layout.IonLists),
            Spectra = header.Find(SpectrumColumn.Key),
        };

        int[] Pair((string Start, string End)[] keys) =>
            keys.Select(pair => (int[])[header.Find(pair.Start), header.Find(pair.End)]).FirstOrDefault(ends => ends.Min() >= 0, [-1, -1]);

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

    /// <summary>Refuses a flag that names a column which is not there.</summary>
    public static void Require(DelimitedTable table, int column, string? name, string flag)
    {
        if (column < 0 && name is not (null or FeatureSettings.NoColumn))
        {
            throw new InputException(
                $"{table.File.Path} has no column {InputException.Quote(name)} for {flag}. "
                    + $"Its columns are {InputException.QuoteFirst(12, table.Header.Names)}."
            );
        }
    }

    /// <summary>A column without a name holds ids only if it is the first, and is filled.</summary>
    private static int FindId(DelimitedTable table, FeatureLayout layout) =>
        layout
            .Ids.Select(key => table.Header.Find(key))
            .FirstOrDefault(column => column >= 0 && (table.Header.Keys[column].Length > 0 || (column == 0 && !table[0].IsEmpty)), -1);

    /// <summary>What a program is known to write holds even under --mz-column, which only says where to look.</summary>
    private static MassKind KindOf(string key, string firstCell, FeatureLayout layout, FeatureSettings settings) =>
        ColumnKeys.NeutralMass.Contains(key) ? MassKind.Neutral
        : !ColumnKeys.AnyMass.Contains(key) ? MassKind.Mz
        : layout.Masses
            ?? (
                PackedId.Parse(firstCell)?.Masses == MassKind.LikelyNeutral ? MassKind.LikelyNeutral
                : settings.MzColumn is null ? MassKind.LikelyMz
                : MassKind.Mz
            );
}
