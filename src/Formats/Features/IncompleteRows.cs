namespace Ionweave.Formats.Features;

/// <summary>
/// Rows that lack an m/z or a time. A few are left out aloud. Many are a sign that the table is misunderstood, and it is refused.
/// </summary>
internal sealed class IncompleteRows(InputFile file)
{
    private const int AlwaysFew = 5;
    private const double FewShare = 0.05;
    private const int MaxShown = 8;

    private readonly List<SkippedRow> rows = [];
    private SkippedRow? firstUnexpected;
    private int unexpected;

    /// <param name="what">What is missing.</param>
    /// <param name="isExpected">Whether the layout has such rows by design, so that any number of them is fine.</param>
    public void Add(int line, string id, string what, bool isExpected = false)
    {
        if (rows.Count == FeatureList.MaxFeatures)
            throw Refusal(rows[0], rows.Count, rows.Count);
        rows.Add(new SkippedRow(file.Path, line, id, "", "", $"the {what} is missing"));
        if (isExpected)
            return;
        unexpected++;
        if (firstUnexpected is null || line < firstUnexpected.Line)
            firstUnexpected = rows[^1];
    }

    /// <param name="complete">How many rows lack nothing.</param>
    public SkippedRow[] Settle(int complete)
    {
        if (rows.Count == 0)
            return [];
        var total = complete + unexpected;
        if (unexpected >= complete || unexpected > Math.Max(AlwaysFew, FewShare * total))
            throw Refusal(firstUnexpected ?? rows[0], rows.Count, complete + rows.Count);
        SkippedRow[] sorted = [.. rows.OrderBy(row => row.Line)];
        var places = string.Join(", ", sorted.Take(MaxShown).Select(row => $"{InputException.Quote(row.Id)} on line {row.Line}"));
        file.Warnings.Add(
            $"{file.Path}: skipped {Words.Count(sorted.Length, "row")} without an m/z or a retention time: "
                + $"{places}{(sorted.Length > MaxShown ? ", ..." : ".")}"
        );
        return sorted;
    }

    private InputException Refusal(SkippedRow first, int count, int total) =>
        InputException.At(
            file.Path,
            first.Line,
            $"{first.Reason}. With {count:N0} of {total:N0} rows incomplete, there are too many to skip. "
                + "Fill them in or remove them, or name other columns with --mz-column and --rt-column."
        );
}
