using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Collects every column that might hold intensities. The user or the header says which do, or else <see cref="SampleRules"/>.
/// </summary>
internal sealed class SampleColumns : IDisposable
{
    private readonly DelimitedTable table;
    private readonly FeatureLayout layout;
    private readonly bool isChosenByUser;
    private readonly bool isMarked;
    private readonly bool isBlock;
    private readonly int[] free;
    private readonly ColumnTally[] columns;
    private readonly IntensityStore store;
    private readonly float[] row;
    private int rows;

    /// <param name="taken">Columns that hold ids, m/z or times.</param>
    /// <param name="patterns">The user's names for the sample columns; empty to work them out.</param>
    /// <param name="example">A number of the table that has decimals, if there is one.</param>
    public SampleColumns(DelimitedTable table, FeatureLayout layout, IEnumerable<int> taken, string[] patterns, string example)
    {
        this.table = table;
        this.layout = layout;
        isChosenByUser = patterns.Length > 0;
        var header = table.Header;
        free = [.. Enumerable.Range(0, header.Keys.Length).Except(taken)];
        var marked = isChosenByUser ? Matching(table.File, header, free, patterns) : layout.MarkedSamples(header, free);
        var block = layout.SampleBlock(header, free);
        isMarked = marked.Length > 0;
        isBlock = block.Length > 0;

        // In a plain table even a statistic's name might be a sample's, so it is read in order to warn of it.
        var candidates =
            isMarked ? marked
            : isBlock ? block
            : Array.FindAll(free, i => layout == FeatureLayouts.Plain || !layout.IsDescriptor(header, i));
        columns = Array.ConvertAll(candidates, column => new ColumnTally(column, NumberColumn.In(table, example)));
        store = new IntensityStore(table.File.Path, columns.Length);
        row = new float[columns.Length];
    }

    /// <summary>The columns that are neither samples nor anything else, once <see cref="Finish"/> has run.</summary>
    public UnusedColumn[] Unused { get; private set; } = [];

    /// <summary>Those of these columns that the patterns of --sample-columns name. Each pattern must match.</summary>
    public static int[] Matching(InputFile file, Header header, int[] free, string[] patterns)
    {
        if (Array.Find(patterns, pattern => !Array.Exists(free, column => header.Matches(column, pattern))) is { } unmatched)
        {
            throw new InputException(
                $"{file.Path} has no column that matches --sample-columns {InputException.Quote(unmatched)}. Check the spelling."
            );
        }

        return patterns.Length == 0
            ? free
            : Array.FindAll(free, column => Array.Exists(patterns, pattern => header.Matches(column, pattern)));
    }

    public static InputException NotANumber(DelimitedTable table, int column) =>
        table.Error(
            $"the intensity {InputException.Quote(table[column])} in column {InputException.Quote(table.Header.Names[column])} "
                + "is not a number. Correct it, or leave the cell empty if the feature was not detected."
        );

    /// <param name="mz">Of the row, or NaN. Likewise the time.</param>
    public void ReadRow(double mz, double time)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            var column = columns[i];
            var cell = table[column.Index];
            if (!cell.IsEmpty && column.Reader.TryRead(cell, rows, out var value) && value <= float.MaxValue)
            {
                column.Add(value, mz, time);
                row[i] = value > 0 && value != layout.AbsentIntensity ? (float)value : 0;
                continue;
            }

            row[i] = 0;
            if (NumberStyle.IsMissing(cell))
                continue;
            column.Texts++;
            column.FirstText ??= NotANumber(table, column.Index);
        }

        store.Add(row);
        rows++;
    }

    /// <summary>The samples' names, and one row of their intensities for each feature.</summary>
    /// <param name="used">Columns that proved to have another use, such as names that serve as ids.</param>
    /// <param name="places">The feature of each row that was read, if they came in another order.</param>
    public (string[] Names, float[] Intensities) Finish(int[] used, List<int>? places = null)
    {
        var open = Array.FindAll(columns, column => isChosenByUser || !used.Contains(column.Index));
        var against =
            isChosenByUser ? []
            : isMarked ? open.Where(IsRemarkAmongMarked).ToDictionary(column => column, _ => NoSample.Text)
            : new SampleRules(table.Header, layout, open, rows, isBlock).Judge();
        var samples = Array.FindAll(open, column => !against.ContainsKey(column));
        if (Array.Find(samples, sample => sample.FirstText is not null) is { } mistaken)
            throw mistaken.FirstText!;
        ListUnused([.. used, .. samples.Select(sample => sample.Index)], against);
        IntensityChecks.WarnOfNegatives(table.File, samples.Sum(sample => sample.Negatives));

        var slots = columns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var intensities = store.Drain(Array.ConvertAll(samples, sample => slots[sample]), places);
        var isOtherMarkUsual =
            2 * samples.Count(sample => sample.Reader.HasOtherMark) > samples.Count(sample => sample.Reader.Proven is not null);
        foreach (var (place, sample) in samples.Index())
        {
            foreach (var (read, value) in sample.Reader.Corrections(isOtherMarkUsual))
                intensities[((places?[read] ?? read) * samples.Length) + place] = (float)Math.Max(0, value);
        }

        return (Array.ConvertAll(samples, sample => table.Header.Names[sample.Index]), intensities);
    }

    /// <summary>The unused columns of a table whose samples are in another file.</summary>
    public UnusedColumn[] AllBut(int[] used) =>
        [
            .. free.Except(used)
                .Select(column => new UnusedColumn(table.Header.Names[column], NoSample.Descriptor))
                .Where(column => column.Name.Length > 0),
        ];

    public void Dispose() => store.Dispose();

    /// <summary>Remarks may follow a block of samples, but a sample's own name is beyond doubt.</summary>
    private bool IsRemarkAmongMarked(ColumnTally column) =>
        table.Header.Names[column.Index].Length == 0 || (layout.SampleNames.Length == 0 && column.IsRemark);

    private void ListUnused(int[] used, Dictionary<ColumnTally, NoSample> against)
    {
        var names = table.Header.Names;
        var reasons = against
            .Where(entry => !entry.Key.IsEmpty || names[entry.Key.Index].Length > 0)
            .ToDictionary(entry => entry.Key.Index, entry => entry.Value);
        Unused =
        [
            .. free.Except(used)
                .Where(column => names[column].Length > 0 || reasons.ContainsKey(column))
                .Select(column => new UnusedColumn(NameOf(column), reasons.GetValueOrDefault(column))),
        ];

        // A known program's own counts and statistics are no surprise, but in a plain table any column might have been a sample.
        var doubtful = columns.Where(column =>
            column.Numbers > 0
            && against.TryGetValue(column, out var reason)
            && (layout == FeatureLayouts.Plain || reason is not (NoSample.Count or NoSample.Statistic or NoSample.Summary) || isBlock)
        );
        if (doubtful.Select(column => NameOf(column.Index)).ToArray() is [_, ..] setAside)
        {
            table.File.Warnings.Add(
                $"{table.File.Path}: these columns hold numbers but are not read as samples: "
                    + $"{InputException.QuoteFirst(8, setAside)}. If that is wrong, name the samples with --sample-columns."
            );
        }

        string NameOf(int column) => names[column].Length > 0 ? names[column] : $"column {column + 1}";
    }
}
