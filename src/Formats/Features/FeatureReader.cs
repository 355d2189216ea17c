using System.Globalization;
using Ionweave.Formats.Text;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Features;

/// <summary>A feature table, with what was understood of its file.</summary>
internal sealed record FeatureFile(FeatureTable Table, string Layout, TimeUnit Unit, string UnitBasis);

/// <summary>Reads a delimited feature table in any <see cref="FeatureLayout"/>.</summary>
internal static class FeatureReader
{
    public const double MinMz = 1,
        MaxMz = 100_000,
        MaxTime = 1_000_000;

    public static FeatureFile Read(InputFile file, TimeUnit? requestedUnit = null, string[]? sampleColumns = null)
    {
        using var table = DelimitedTable.Open(file, Lack);
        if (!table.MoveNext(allowRowNames: true))
            throw new InputException($"{file.Path} has a header but no features. Export the table again.");

        var header = table.Header;
        var layout = FeatureLayout.Of(header);
        var (mzColumn, time) = (header.Find(FeatureLayout.MzKeys), TimeColumn.Find(header)!.Value);
        var idColumn = layout
            .Ids.Select(key => header.Find(key))
            .FirstOrDefault(column => column == 0 || (column > 0 && header.Keys[column].Length > 0), -1);
        foreach (var column in (int[])[mzColumn, time.Index])
        {
            if (Array.LastIndexOf(header.Keys, header.Keys[column]) != column)
            {
                throw new InputException(
                    $"{file.Path} has two columns named {InputException.Quote(header.Names[column])}. Remove or rename one."
                );
            }
        }

        var samples = new SampleColumns(table, layout, [idColumn, mzColumn, time.Index], sampleColumns ?? []);
        var lineOfId = new Dictionary<string, int>();
        List<string> ids = [];
        List<double> mz = [],
            times = [];
        NumberStyle? numbers = null;
        do
        {
            table.RequireWholeRow();
            if (table[0] is "Total" or "TOTAL" or "total" or "Sum" or "SUM" or "Mean" or "Average")
                throw table.Error("this row sums up the others, and is no feature. Remove it.");
            if (numbers is null && table[mzColumn].ContainsAny('.', ','))
                numbers = NumberStyle.ShownBy(table[mzColumn]);
            var style = numbers ?? NumberStyle.ShownBy(table[time.Index]);
            mz.Add(ReadNumber(table, mzColumn, style, "m/z", MinMz, MaxMz));
            times.Add(ReadNumber(table, time.Index, style, "retention time", 0, MaxTime));
            samples.ReadRow(style);
            ids.Add(idColumn < 0 ? (ids.Count + 1).ToString(CultureInfo.InvariantCulture) : table[idColumn].ToString());
            if (ids[^1].Length == 0)
            {
                throw table.Error(
                    $"the feature has no id in column {InputException.Quote(header.Names[idColumn])}. Give it one, or remove the column to number the rows."
                );
            }

            if (!lineOfId.TryAdd(ids[^1], table.Line))
            {
                throw table.Error(
                    $"the id {InputException.Quote(ids[^1])} is already used on line {lineOfId[ids[^1]]}. Make the ids unique, or remove their column to number the rows."
                );
            }
        } while (table.MoveNext());

        var (names, intensities) = samples.Finish(ids.Count);
        var (unit, basis) = time.Decide(requestedUnit, layout, times, file);
        return new FeatureFile(
            new FeatureTable([.. ids], [.. mz], [.. times.Select(value => value * (int)unit)], names, intensities),
            layout.Name,
            unit,
            basis
        );
    }

    private static string? Lack(Header header) =>
        header.Find(FeatureLayout.MzKeys) < 0 ? "the table has no m/z column. Name it \"mz\"."
        : TimeColumn.Find(header) is null ? "the table has no retention-time column. Name it \"rt\"."
        : null;

    private static double ReadNumber(DelimitedTable table, int column, NumberStyle style, string what, double min, double max)
    {
        var cell = table[column];
        if (cell.IsEmpty)
            throw table.Error($"the {what} is missing. Fill it in, or remove the row.");
        if (!style.TryParse(cell, out var value))
        {
            throw table.Error(
                $"{what} {InputException.Quote(cell)} is not a number{(style.DecimalMark == ',' ? " with a decimal comma, as this file's first m/z has" : "")}. Correct it, or remove the row."
            );
        }

        return value >= min && value <= max
            ? value
            : throw table.Error(
                $"{what} {InputException.Quote(cell)} is not between {min:N0} and {max:N0}. Correct it, or remove the row."
            );
    }
}
