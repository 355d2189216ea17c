using System.IO.Enumeration;
using System.Runtime.InteropServices;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Collects every column that might hold intensities, and decides once all rows are read which of them do:
/// a column of text is a remark, while a little text among numbers is a mistake.
/// </summary>
internal sealed class SampleColumns
{
    private const double MaxPropertyValue = 2000;

    private readonly DelimitedTable table;
    private readonly FeatureLayout layout;
    private readonly bool isChosenByUser;
    private readonly Column[] columns;
    private readonly List<float> values = [];

    /// <param name="taken">Columns that hold ids, m/z or times.</param>
    /// <param name="patterns">The user's names for the sample columns, with * and ? as wildcards; empty to work them out.</param>
    public SampleColumns(DelimitedTable table, FeatureLayout layout, int[] taken, string[] patterns)
    {
        (this.table, this.layout, isChosenByUser) = (table, layout, patterns.Length > 0);
        var free = Enumerable.Range(0, table.Header.Keys.Length).Except(taken).ToArray();
        if (Array.Find(patterns, pattern => !Array.Exists(free, i => Matches(pattern, i))) is { } unmatched)
        {
            throw new InputException(
                $"{table.File.Path} has no column that matches --sample-columns {InputException.Quote(unmatched)}. Check the spelling."
            );
        }

        columns =
        [
            .. free.Where(i => !isChosenByUser || Array.Exists(patterns, pattern => Matches(pattern, i))).Select(i => new Column(i)),
        ];

        bool Matches(string pattern, int column) => FileSystemName.MatchesSimpleExpression(pattern, table.Header.Names[column]);
    }

    public void ReadRow(NumberStyle numbers)
    {
        foreach (var column in columns)
        {
            var cell = table[column.Index];
            if (numbers.TryParse(cell, out var value) && value <= float.MaxValue)
            {
                column.Numbers++;
                column.Negatives += value < 0 ? 1 : 0;
                column.Largest = Math.Max(column.Largest, value);
                column.HasFractions |= value != Math.Floor(value);
                values.Add((float)Math.Max(0, value));
                continue;
            }

            values.Add(0);
            if (NumberStyle.IsMissing(cell))
                continue;
            column.Texts++;
            column.FirstText ??= table.Error(
                $"the intensity {InputException.Quote(cell)} in column {InputException.Quote(table.Header.Names[column.Index])} is not a number. Correct it, or leave the cell empty if the feature was not detected."
            );
        }
    }

    /// <summary>The samples' names, and one row of their intensities for each feature.</summary>
    public (string[] Names, float[] Intensities) Finish(int rows)
    {
        var samples = isChosenByUser ? columns : Choose();
        if (Array.Find(samples, sample => sample.FirstText is not null) is { } mistaken)
            throw mistaken.FirstText!;
        if (samples.Sum(sample => sample.Negatives) is > 0 and var negatives)
        {
            table.File.Warnings.Add(
                $"{table.File.Path}: {negatives:N0} negative intensities count as not detected. Intensities must not be log-transformed or centred."
            );
        }

        var places = Array.ConvertAll(samples, sample => Array.IndexOf(columns, sample));
        var all = CollectionsMarshal.AsSpan(values);
        var intensities = new float[rows * samples.Length];
        for (var row = 0; row < rows; row++)
        {
            for (var s = 0; s < places.Length; s++)
                intensities[(row * places.Length) + s] = all[(row * columns.Length) + places[s]];
        }

        return (Array.ConvertAll(samples, sample => table.Header.Names[sample.Index]), intensities);
    }

    private Column[] Choose()
    {
        var header = table.Header;
        HashSet<string> descriptors =
        [
            .. FeatureLayout.CommonDescriptors,
            .. FeatureLayout.MzKeys,
            .. FeatureLayout.TimeKeys,
            .. layout.Descriptors,
            .. layout.Ids,
        ];
        var open = columns.Where(column => !descriptors.Contains(header.Keys[column.Index])).Except(ClassCounts()).ToArray();
        var measures = Array.FindAll(
            open,
            column => column.Numbers + column.Texts > 0 && FeatureLayout.SingleSampleKeys.Contains(header.Keys[column.Index])
        );
        var best = measures.MinBy(column => Array.IndexOf(FeatureLayout.SingleSampleKeys, header.Keys[column.Index]));

        // Fold changes, p-values and masses stay small beside intensities. Whole numbers may be the counts of a clean blank.
        var strongest = open.Select(column => column.Largest).DefaultIfEmpty().Max();
        var samples = open.Except(measures)
            .Where(column => column.Numbers > 0 && column.Numbers >= column.Texts)
            .Where(column => column.Largest == 0 || !column.HasFractions || column.Largest > Math.Min(MaxPropertyValue, strongest / 1000))
            .ToArray();

        // Beside sample columns, "area" or "intensity" is their summary. A single other column is likelier some property.
        if (best is not null && (samples.Length == 0 || (samples.Length == 1 && !header.Has("idnumber"))))
            samples = Array.FindAll(measures, column => header.Keys[column.Index] == header.Keys[best.Index]);

        // A known program's statistics are set aside in silence, but in a plain table any of them might have been a sample.
        var setAside = (layout.Signature.Length == 0 ? columns : open.Except(measures))
            .Except(samples)
            .Where(column => column.Numbers > 0)
            .ToArray();
        if (setAside.Length > 0)
        {
            table.File.Warnings.Add(
                $"{table.File.Path}: these columns hold numbers but are not read as samples: {Names(setAside)}. If that is wrong, name the samples with --sample-columns."
            );
        }

        return samples;

        string Names(Column[] some) => InputException.QuoteFirst(8, Array.ConvertAll(some, column => header.Names[column.Index]));
    }

    /// <summary>After <c>npeaks</c>, xcms writes for each class of samples in how many of them the feature was found.</summary>
    private IEnumerable<Column> ClassCounts()
    {
        var npeaks = table.Header.Find("npeaks");
        return npeaks < 0
            ? []
            : columns
                .Where(column => column.Index > npeaks)
                .TakeWhile(column => column.Texts == 0 && !column.HasFractions && column.Largest <= table.Header.Names.Length);
    }

    private sealed class Column(int index)
    {
        public int Index { get; } = index;

        public int Numbers { get; set; }

        public int Negatives { get; set; }

        public int Texts { get; set; }

        public bool HasFractions { get; set; }

        public double Largest { get; set; }

        public InputException? FirstText { get; set; }
    }
}
