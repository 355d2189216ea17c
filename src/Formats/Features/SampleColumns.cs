using System.Runtime.InteropServices;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Collects every column that might hold intensities, and decides once all rows are read which of them do:
/// a column of text is a remark, while a little text among numbers is a mistake.
/// </summary>
internal sealed class SampleColumns
{
    private readonly DelimitedTable table;
    private readonly Column[] columns;
    private readonly List<float> values = [];

    /// <param name="taken">Columns that hold ids, m/z or times.</param>
    public SampleColumns(DelimitedTable table, FeatureLayout layout, int[] taken)
    {
        this.table = table;
        HashSet<string> descriptors = [.. FeatureLayout.CommonDescriptors, .. FeatureLayout.MzKeys, .. FeatureLayout.TimeKeys, .. layout.Descriptors, .. layout.Ids];
        var keys = table.Header.Keys;
        columns = [.. Enumerable.Range(0, keys.Length).Where(i => !taken.Contains(i) && !descriptors.Contains(keys[i])).Select(i => new Column(i))];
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
                column.Largest = value == Math.Floor(value) ? Math.Max(column.Largest, value) : double.PositiveInfinity;
                values.Add((float)Math.Max(0, value));
                continue;
            }

            values.Add(0);
            if (NumberStyle.IsMissing(cell)) continue;
            column.Texts++;
            column.FirstText ??= table.Error(
                $"the intensity {InputException.Quote(cell)} in column {InputException.Quote(table.Header.Names[column.Index])} is not a number. Correct it, or leave the cell empty if the feature was not detected.");
        }
    }

    /// <summary>The samples' names, and one row of their intensities for each feature.</summary>
    public (string[] Names, float[] Intensities) Finish(int rows)
    {
        var samples = Choose();
        if (Array.Find(samples, sample => sample.FirstText is not null) is { } mistaken) throw mistaken.FirstText!;
        if (samples.Sum(sample => sample.Negatives) is > 0 and var negatives)
            table.File.Warnings.Add($"{table.File.Path}: {negatives:N0} negative intensities count as not detected. Intensities must not be log-transformed or centred.");

        var places = Array.ConvertAll(samples, sample => Array.IndexOf(columns, sample));
        var all = CollectionsMarshal.AsSpan(values);
        var intensities = new float[rows * samples.Length];
        for (var row = 0; row < rows; row++)
        {
            for (var s = 0; s < places.Length; s++) intensities[(row * places.Length) + s] = all[(row * columns.Length) + places[s]];
        }

        return (Array.ConvertAll(samples, sample => table.Header.Names[sample.Index]), intensities);
    }

    private Column[] Choose()
    {
        var header = table.Header;
        var measures = Array.FindAll(columns, column => FeatureLayout.SingleSampleKeys.Contains(header.Keys[column.Index]));
        var others = columns.Except(measures).Except(ClassCounts()).ToArray();
        var samples = Array.FindAll(others, column => column.Numbers > 0 && column.Numbers >= column.Texts);
        if (Array.FindAll(others, column => column.Numbers > 0 && column.Numbers < column.Texts) is { Length: > 0 } mixed)
            table.File.Warnings.Add($"{table.File.Path}: columns that hold more text than numbers are not read as samples: {Names(mixed)}.");

        // Beside sample columns, "area" or "intensity" is their summary. A single other column is likelier some property.
        var measure = measures.Where(column => column.Numbers + column.Texts > 0).MinBy(column => Array.IndexOf(FeatureLayout.SingleSampleKeys, header.Keys[column.Index]));
        if (measure is null || samples.Length > 1 || (samples.Length == 1 && header.Has("idnumber"))) return samples;
        if (samples.Length == 1) table.File.Warnings.Add($"{table.File.Path}: intensities come from {Names([measure])}; {Names(samples)} is not read as a sample.");
        return [measure];

        string Names(Column[] some) => string.Join(", ", some.Take(5).Select(column => InputException.Quote(header.Names[column.Index]))) + (some.Length > 5 ? ", ..." : "");
    }

    /// <summary>After <c>npeaks</c>, xcms writes for each class of samples in how many of them the feature was found.</summary>
    private IEnumerable<Column> ClassCounts()
    {
        var npeaks = table.Header.Find("npeaks");
        return npeaks < 0 ? [] : columns.Where(column => column.Index > npeaks).TakeWhile(column => column.Texts == 0 && column.Largest <= table.Header.Names.Length);
    }

    private sealed class Column(int index)
    {
        public int Index { get; } = index;

        public int Numbers { get; set; }

        public int Negatives { get; set; }

        public int Texts { get; set; }

        /// <summary>Infinite once a value is not whole.</summary>
        public double Largest { get; set; }

        public InputException? FirstText { get; set; }
    }
}
