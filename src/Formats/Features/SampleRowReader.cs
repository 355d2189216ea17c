using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Reads a table that has a row for each sample, under a header of <see cref="PackedId"/>s.</summary>
internal static class SampleRowReader
{
    public static bool IsHeader(Header header) =>
        header.Names.Count(PackedId.IsOne) is var ids && ids * 3 >= header.Names.Length && (ids > 1 || !PackedId.IsOne(header.Names[0]));

    public static FeatureFile Read(DelimitedTable table, FeatureSettings settings)
    {
        var file = table.File;
        var features = new FeatureList(file);
        var hasRow = table.MoveNext(allowRowNames: true);
        var header = table.Header;
        var first = Array.FindIndex(header.Names, name => PackedId.Parse(name) is not null);
        var nameColumn = Math.Max(first > 0 ? 0 : -1, header.Find("sample", "samplename", "sampleid", "name", "filename"));
        var columns = ReadFeatures(table, first, nameColumn, features, settings);

        var numbers = NumberColumn.In(table);
        var names = new List<string>();
        var values = new List<float>();
        for (; hasRow; hasRow = table.MoveNext())
        {
            table.RequireWholeRow();
            if (table[nameColumn].IsEmpty && columns.TrueForAll(column => NumberStyle.IsMissing(table[column])))
                continue;
            table.RefuseTotal(nameColumn, "sample");
            names.Add(nameColumn < 0 ? $"sample_{names.Count + 1}" : table[nameColumn].ToString());
            IntensityStore.RequireWithinLimit(file.Path, columns.Count, names.Count);
            foreach (var column in columns)
            {
                var isNumber = numbers.TryRead(table[column], values.Count, out var value) && Math.Abs(value) <= float.MaxValue;
                if (!isNumber && !NumberStyle.IsMissing(table[column]))
                    throw SampleColumns.NotANumber(table, column);
                values.Add(isNumber ? (float)value : 0);
            }
        }

        foreach (var (place, value) in numbers.Corrections())
            values[place] = (float)value;
        IntensityChecks.WarnOfNegatives(file, values.Count(value => value < 0));
        var chosen = SampleColumns.Matching(file, new Header([.. names]), [.. Enumerable.Range(0, names.Count)], settings.SampleColumns);
        var intensities = IntensityStore.Allocate(file.Path, features.Count, chosen.Length);
        for (var i = 0; i < intensities.Length; i++)
            intensities[i] = Math.Max(0, values[(chosen[i % chosen.Length] * columns.Count) + (i / chosen.Length)]);

        string[] unused = [.. header.Names[..first].Where((name, column) => column != nameColumn && name.Length > 0)];
        file.NoteUnused(unused);
        var form = PackedId.Parse(header.Names[first])!.Value.Form;
        return features.Finish(form, settings, null, Array.ConvertAll(chosen, row => names[row]), intensities) with
        {
            UnusedColumns = Array.ConvertAll(unused, name => new UnusedColumn(name, NoSample.Descriptor)),
        };
    }

    /// <summary>Returns their columns.</summary>
    private static List<int> ReadFeatures(DelimitedTable table, int first, int nameColumn, FeatureList features, FeatureSettings settings)
    {
        var names = table.Header.Names;
        var isReversed = PackedId.Parse(names[first])!.Value.LooksReversed;
        var columns = new List<int>();
        for (var column = first; column < names.Length; column++)
        {
            if (PackedId.Parse(names[column]) is { } written)
            {
                var packed = isReversed && written.Masses == MassKind.LikelyMz ? written.Reversed : written;
                var id = settings.IdColumn == FeatureSettings.NoColumn ? $"{column - first + 1}" : names[column];
                features.Add(new FeatureRow(table.HeaderLine, id, packed.Mass, packed.Time) { Masses = packed.Masses });
                columns.Add(column);
            }
            else if (names[column].Length > 0 && column != nameColumn)
            {
                features.Incomplete.Add(table.HeaderLine, names[column], "m/z", isExpected: PackedId.IsClassLabel(names[column]));
            }
        }

        return columns;
    }
}
