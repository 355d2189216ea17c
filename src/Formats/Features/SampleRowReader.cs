using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Reads MetaboAnalyst's other orientation: a row for each sample, under a header of <see cref="PackedId"/>s.</summary>
internal static class SampleRowReader
{
    public static bool IsHeader(Header header) =>
        header.Names.Count(PackedId.IsOne) * 3 >= header.Names.Length && !PackedId.IsOne(header.Names[0]);

    public static FeatureFile Read(DelimitedTable table, FeatureSettings settings)
    {
        var file = table.File;
        var features = new FeatureList(table.File);
        var columns = new List<int>();
        var names = new List<string>();
        var rows = new List<float[]>();
        var negatives = 0;
        var numbers = file.Settings.DecimalMark is { } mark ? new NumberStyle(mark) : (NumberStyle?)null;
        foreach (var (column, name) in table.Header.Names.Index())
        {
            if (PackedId.TryParse(name, out var mz, out var time))
            {
                features.Add(table.Line, settings.IdColumn == FeatureSettings.NoColumn ? null : name, mz, time);
                columns.Add(column);
            }
            else if (columns.Count > 0 && name.Length > 0)
            {
                throw table.Error(
                    $"the column {InputException.Quote(name)} does not hold m/z and time as the others do. Name it like 85.065__24.64."
                );
            }
        }

        while (table.MoveNext())
        {
            table.RequireWholeRow();
            for (var i = 0; numbers is null && i < columns.Count; i++)
                numbers = NumberStyle.ProvenBy(table[columns[i]]);
            var style = numbers ?? new NumberStyle(table.Delimiter == ';' ? ',' : '.');
            var row = new float[columns.Count];
            for (var i = 0; i < row.Length; i++)
            {
                if (style.TryParse(table[columns[i]], out var value) && value <= float.MaxValue)
                {
                    row[i] = (float)Math.Max(0, value);
                    negatives += value < 0 ? 1 : 0;
                }
                else if (!NumberStyle.IsMissing(table[columns[i]]))
                {
                    throw SampleColumns.NotANumber(table, columns[i]);
                }
            }

            names.Add(table[0].ToString());
            rows.Add(row);
        }

        SampleColumns.WarnOfNegatives(file, negatives);
        var chosen = SampleColumns.Matching(file, new Header([.. names]), [.. Enumerable.Range(0, names.Count)], settings.SampleColumns);
        var intensities = IntensityStore.Allocate(file.Path, features.Count, chosen.Length);
        for (var i = 0; i < intensities.Length; i++)
            intensities[i] = rows[chosen[i % chosen.Length]][i / chosen.Length];
        return features.Finish(FeatureLayouts.MetaboAnalyst.Name, settings, null, Array.ConvertAll(chosen, row => names[row]), intensities);
    }
}
