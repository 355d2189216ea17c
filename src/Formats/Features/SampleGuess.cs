using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Tells samples from statistics, counts and properties, by the columns' names and values.</summary>
internal sealed class SampleGuess(InputFile file, Header header, FeatureLayout layout, int rows)
{
    private const double MaxPropertyValue = 2000;

    // In fewer rows, a weak sample could pass for a count by chance.
    private const int RowsThatShowACount = 20;

    public ColumnTally[] Among(ColumnTally[] columns)
    {
        var open = columns.Where(column => !layout.IsDescriptor(header, column.Index)).Except(ClassCounts(columns)).ToArray();
        RefuseOtherDecimalMark(open);
        var measures = Array.FindAll(open, column => !column.IsEmpty && ColumnKeys.SingleSample.Contains(header.Keys[column.Index]));
        var best = measures.MinBy(column => Array.IndexOf(ColumnKeys.SingleSample, header.Keys[column.Index]));
        var strongest = open.Select(column => column.Largest).DefaultIfEmpty().Max();
        var samples = open.Except(measures)
            .Where(column => column.Numbers > 0 && !column.IsRemark && !IsProperty(column, strongest) && !IsCount(column, strongest))
            .ToArray();

        // Means of groups will do where there is nothing else.
        if (best is not null || !Array.TrueForAll(samples, IsStatistic))
            samples = Array.FindAll(samples, column => !IsStatistic(column));

        // Beside sample columns, "area" or "intensity" is their summary. A single other column is likelier some property.
        if (best is not null && samples.Length <= 1)
            samples = Array.FindAll(measures, column => header.Keys[column.Index] == header.Keys[best.Index]);
        else if (samples is [var first, .., var last])
            samples = [.. samples.Concat(open.Where(column => IsBlankBetween(column, first, last))).OrderBy(column => column.Index)];

        // A known program's statistics are set aside in silence, but in a plain table any of them might have been a sample.
        var doubtful = layout == FeatureLayouts.Plain ? columns : open.Except(measures).Where(column => !IsStatistic(column));
        if (
            doubtful.Except(samples).Where(column => column.Numbers > 0).Select(column => header.Names[column.Index]).ToArray()
            is [_, ..] setAside
        )
        {
            file.Warnings.Add(
                $"{file.Path}: these columns hold numbers but are not read as samples: "
                    + $"{InputException.QuoteFirst(8, setAside)}. If that is wrong, name the samples with --sample-columns."
            );
        }

        return samples;
    }

    /// <summary>
    /// Fold changes, p-values and masses stay small beside intensities. Whole numbers may be the counts of a clean blank.
    /// </summary>
    private static bool IsProperty(ColumnTally column, double strongest) =>
        column.HasFractions && column.Largest > 0 && column.Largest <= Math.Min(MaxPropertyValue, strongest / 1000);

    /// <summary>Row numbers, and counts of the samples in which a feature was found.</summary>
    private bool IsCount(ColumnTally column, double strongest) =>
        rows >= RowsThatShowACount
        && !column.HasFractions
        && column.Numbers == rows
        && column.Largest > 0
        && (column.IsSerial ? column.Largest <= rows : column.Largest <= Math.Min(header.Names.Length, strongest / 1000));

    private bool IsStatistic(ColumnTally column) =>
        Header.WordsOf(header.Names[column.Index]) switch
        {
            ["mean" or "median" or "average" or "stdev" or "max" or "sum" or "total", .., var last] when !char.IsAsciiDigit(last[^1]) =>
                true,
            ["max" or "sum" or "total" or "maxintensity" or "meanintensity" or "maxint"] => true,
            [.., var last] => ColumnKeys.StatisticWords.Contains(last),
            _ => false,
        };

    /// <summary>A sample in which nothing was found.</summary>
    private bool IsBlankBetween(ColumnTally column, ColumnTally first, ColumnTally last) =>
        column.IsEmpty && column.Index > first.Index && column.Index < last.Index && header.Names[column.Index].Length > 0;

    /// <summary>Such a sample would otherwise pass for a remark. A few cells prove nothing: "12,15" may list two ids.</summary>
    private void RefuseOtherDecimalMark(ColumnTally[] open)
    {
        if (
            Array.Find(open, column =>
                column.IsRemark && column.NumberLikeTexts == column.Texts && column.Texts * 2 > rows && !IsStatistic(column)
            ) is
            { } mistaken
        )
        {
            throw mistaken.FirstText!;
        }
    }

    /// <summary>After <c>npeaks</c>, xcms writes for each class of samples in how many of them the feature was found.</summary>
    private IEnumerable<ColumnTally> ClassCounts(ColumnTally[] columns)
    {
        var npeaks = header.Find("npeaks");
        if (npeaks < 0)
            return [];

        // Where the samples are in another file, the width of this one does not bound a count.
        var most = Math.Max(header.Names.Length, layout.HasDataMatrix ? 10_000 : 0);
        return columns
            .Where(column => column.Index > npeaks)
            .TakeWhile(column => column.Numbers == rows && !column.HasFractions && column.Largest <= most);
    }
}
