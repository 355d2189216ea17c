using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Tells samples from ids, bounds, counts and statistics, by the columns' names and values. Every table whose header does not mark
/// its samples goes through these rules, whichever program wrote it.
/// </summary>
internal sealed class SampleRules
{
    private const double MaxPropertyValue = 2000;

    // In fewer rows, a weak sample could pass for something else by chance.
    private const int TellingRows = 20;
    private const int RowsThatShowAPosition = 5;

    private readonly Header header;
    private readonly FeatureLayout layout;
    private readonly ColumnTally[] columns;
    private readonly int rows;
    private readonly bool isBlock;
    private readonly HashSet<ColumnTally> classCounts;
    private readonly ColumnTally[] plausible;
    private readonly double strongest;
    private readonly int fractional;
    private readonly int signed;
    private readonly int aboveFive;

    /// <param name="isBlock">Whether the columns stand where the layout has its samples, so that weakness alone rules none out.</param>
    public SampleRules(Header header, FeatureLayout layout, ColumnTally[] columns, int rows, bool isBlock)
    {
        this.header = header;
        this.layout = layout;
        this.columns = columns;
        this.rows = rows;
        this.isBlock = isBlock;
        classCounts = [.. ClassCounts()];
        plausible = Array.FindAll(columns, column => ByItself(column) is null);
        strongest = plausible.Select(column => column.Largest).DefaultIfEmpty().Max();
        fractional = plausible.Count(column => column.HasFractions);
        signed = plausible.Count(IsSigned);
        aboveFive = plausible.Count(column => column.Largest > 5);
    }

    /// <summary>Why each column that is no sample is none.</summary>
    public Dictionary<ColumnTally, NoSample> Judge()
    {
        var against = new Dictionary<ColumnTally, NoSample>();
        foreach (var column in columns)
        {
            if ((ByItself(column) ?? BesideTheOthers(column)) is { } reason)
                against[column] = reason;
        }

        var open = Array.FindAll(columns, column => !against.ContainsKey(column));
        var samples = WithoutSummaries(open);
        foreach (var column in open.Except(samples))
            against[column] = NoSample.Summary;

        // An empty column among the samples is a sample in which nothing was found.
        if (samples is [var first, .., var last])
        {
            foreach (var column in columns.Where(column => column.Index > first.Index && column.Index < last.Index))
            {
                if (against.GetValueOrDefault(column) == NoSample.Empty && NameOf(column).Length > 0)
                    against.Remove(column);
            }
        }

        return against;
    }

    private static bool IsSigned(ColumnTally column) => column.Negatives * 5 >= column.Numbers && column.Largest <= MaxPropertyValue;

    private NoSample? ByItself(ColumnTally column) =>
        layout.IsDescriptor(header, column.Index) ? NoSample.Descriptor
        : column.IsEmpty ? NoSample.Empty
        : IsMeasure(column) ? null
        : column.IsRemark ? NoSample.Text
        : IsId(column) ? NoSample.Id
        : ColumnNames.IsPosition(NameOf(column)) || (column.Numbers >= RowsThatShowAPosition && column.FollowsPosition) ? NoSample.Position
        : classCounts.Contains(column) ? NoSample.Count
        : ColumnNames.IsStatistic(NameOf(column)) || (header.Keys[column.Index] is "p" or "q" && column.Largest <= 1) ? NoSample.Statistic
        : null;

    private NoSample? BesideTheOthers(ColumnTally column) =>
        IsMeasure(column) ? null
        : IsCount(column) ? NoSample.Count
        : IsScore(column) ? NoSample.Statistic
        : !isBlock && IsProperty(column) ? NoSample.Property
        : null;

    private string NameOf(ColumnTally column) => header.Names[column.Index];

    private bool IsMeasure(ColumnTally column) => ColumnKeys.SingleSample.Contains(header.Keys[column.Index]);

    private bool HasWholeNumbersThroughout(ColumnTally column) => column.Numbers == rows && !column.HasFractions;

    /// <summary>Intensities as dense as row numbers would repeat, and would not be in order.</summary>
    private bool IsId(ColumnTally column) =>
        (ColumnNames.IsId(NameOf(column)) && !column.HasFractions)
        || (
            rows >= TellingRows
            && HasWholeNumbersThroughout(column)
            && column.IsDistinct
            && column.Largest <= (column.IsRising ? 100.0 : 5.0) * rows
        );

    /// <summary>Of the samples in which a feature was found, which cannot exceed the table's width.</summary>
    private bool IsCount(ColumnTally column) =>
        rows >= TellingRows
        && HasWholeNumbersThroughout(column)
        && column.Largest > 0
        && column.Largest <= header.Names.Length
        && (column.Largest <= strongest / 1000 || fractional > 0);

    /// <summary>Effects have either sign and p-values end at 1. Where most columns are like that, they are transformed samples.</summary>
    private bool IsScore(ColumnTally column) =>
        (IsSigned(column) && (signed <= 2 || 2 * signed < plausible.Length))
        || (!isBlock && rows >= TellingRows && column.HasFractions && column.Largest <= 1 && 2 * aboveFive >= plausible.Length);

    /// <summary>Small beside intensities, or the same in every row. Small whole numbers may be the counts of a clean blank.</summary>
    private bool IsProperty(ColumnTally column) =>
        column.Largest > 0
        && (
            (column.HasFractions && column.Largest <= Math.Min(MaxPropertyValue, strongest / 1000))
            || (rows >= TellingRows && column.Numbers == rows && column.Smallest == column.Largest && column.Largest <= strongest / 10)
        );

    /// <summary>
    /// Beside sample columns, "area" or "QC mean" sums them up. Such a column will do where there is nothing else, and a single
    /// other column beside "area" is likelier some property.
    /// </summary>
    private ColumnTally[] WithoutSummaries(ColumnTally[] open)
    {
        var best = open.Where(IsMeasure).MinBy(column => Array.IndexOf(ColumnKeys.SingleSample, header.Keys[column.Index]));
        var samples = Array.FindAll(open, column => !IsMeasure(column) && !ColumnNames.IsSummary(NameOf(column)));
        return best is not null && samples.Length <= 1 ? Array.FindAll(open, column => header.Keys[column.Index] == header.Keys[best.Index])
            : samples.Length > 0 ? samples
            : open;
    }

    /// <summary>After <c>npeaks</c>, xcms writes for each class of samples in how many of them the feature was found.</summary>
    private IEnumerable<ColumnTally> ClassCounts()
    {
        var npeaks = header.Find("npeaks");
        if (npeaks < 0)
            return [];

        // Where the samples are in another file, the width of this one does not bound a count.
        var most = Math.Max(header.Names.Length, layout.HasDataMatrix ? 10_000 : 0);
        return columns
            .Where(column => column.Index > npeaks)
            .TakeWhile(column => HasWholeNumbersThroughout(column) && column.Largest <= most);
    }
}
