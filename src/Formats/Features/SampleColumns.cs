using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Collects every column that might hold intensities. The user or the layout says which do, or else <see cref="SampleGuess"/>.
/// </summary>
internal sealed class SampleColumns : IDisposable
{
    private readonly DelimitedTable table;
    private readonly FeatureLayout layout;
    private readonly bool isChosenByUser,
        isMarked;
    private readonly ColumnTally[] columns;
    private readonly IntensityStore store;
    private readonly float[] row;
    private int rows;

    /// <param name="taken">Columns that hold ids, m/z or times.</param>
    /// <param name="patterns">The user's names for the sample columns; empty to work them out.</param>
    public SampleColumns(DelimitedTable table, FeatureLayout layout, IEnumerable<int> taken, string[] patterns)
    {
        this.table = table;
        this.layout = layout;
        isChosenByUser = patterns.Length > 0;
        var header = table.Header;
        var free = Enumerable.Range(0, header.Keys.Length).Except(taken).ToArray();
        var marked = isChosenByUser ? Matching(table.File, header, free, patterns) : layout.MarkedSamples(header, free);
        isMarked = marked.Length > 0;

        // In a plain table even a statistic's name might be a sample's, so it is read in order to warn of it.
        var candidates = isMarked ? marked : Array.FindAll(free, i => layout == FeatureLayouts.Plain || !layout.IsDescriptor(header, i));
        columns = Array.ConvertAll(candidates, column => new ColumnTally(column));
        store = new IntensityStore(table.File.Path, columns.Length);
        row = new float[columns.Length];
    }

    /// <summary>The columns that were taken for samples, once <see cref="Finish"/> has run.</summary>
    public int[] Chosen { get; private set; } = [];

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

    public static void WarnOfNegatives(InputFile file, int count)
    {
        if (count > 0)
        {
            file.Warnings.Add(
                $"{file.Path}: {count:N0} negative intensities count as not detected. Intensities must not be log-transformed or centred."
            );
        }
    }

    public void ReadRow(NumberStyle numbers)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            var column = columns[i];
            var cell = table[column.Index];
            if (!cell.IsEmpty && numbers.TryParse(cell, out var value) && value <= float.MaxValue)
            {
                column.Add(value);
                row[i] = value > 0 ? (float)value : 0;
                continue;
            }

            row[i] = 0;
            if (NumberStyle.IsMissing(cell))
                continue;
            column.Texts++;
            column.NumberLikeTexts += numbers.Other.TryParse(cell, out _) ? 1 : 0;
            column.FirstText ??= NotANumber(table, column.Index);
        }

        store.Add(row);
        rows++;
    }

    /// <summary>The samples' names, and one row of their intensities for each feature.</summary>
    /// <param name="places">The feature of each row that was read, if they came in another order.</param>
    public (string[] Names, float[] Intensities) Finish(List<int>? places = null)
    {
        var names = table.Header.Names;
        var samples =
            isChosenByUser ? columns
            : isMarked ? Array.FindAll(columns, IsMarkedSample)
            : new SampleGuess(table.File, table.Header, layout, rows).Among(columns);
        if (Array.Find(samples, sample => sample.FirstText is not null) is { } mistaken)
            throw mistaken.FirstText!;
        WarnOfNegatives(table.File, samples.Sum(sample => sample.Negatives));
        Chosen = Array.ConvertAll(samples, sample => sample.Index);
        var slots = columns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return (Array.ConvertAll(Chosen, column => names[column]), store.Drain(Array.ConvertAll(samples, sample => slots[sample]), places));

        // Remarks may follow a block of samples, but a sample's own name is beyond doubt.
        bool IsMarkedSample(ColumnTally column) => names[column.Index].Length > 0 && (layout.SampleNames.Length > 0 || !column.IsRemark);
    }

    public void Dispose() => store.Dispose();
}
