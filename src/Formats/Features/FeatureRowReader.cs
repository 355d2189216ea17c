using System.Globalization;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Reads a table that has a row for each feature, in any <see cref="FeatureLayout"/>.</summary>
internal sealed class FeatureRowReader
{
    private readonly DelimitedTable table;
    private readonly InputFile file;
    private readonly FeatureSettings settings;
    private readonly FeatureLayout layout;
    private readonly FeatureColumns columns;
    private readonly FeatureList features;
    private readonly string? matrixPath;
    private readonly HashSet<(double Mz, double Time)> seen = [];
    private NumberStyle? numbers;
    private int rows,
        rowsWithoutMz;

    /// <param name="hasPackedIds">Whether m/z and time stand in the first column's ids.</param>
    public FeatureRowReader(DelimitedTable table, FeatureSettings settings, bool hasPackedIds = false)
    {
        this.table = table;
        file = table.File;
        this.settings = settings;
        features = new FeatureList(table.File);
        if (!table.MoveNext(allowRowNames: true))
            features.RequireSome();
        if (IsShiftedByRowNames())
            table.AssumeRowNames();
        layout = settings.Layout ?? (hasPackedIds ? FeatureLayouts.MetaboAnalyst : FeatureLayouts.Of(table.Header));
        columns = hasPackedIds ? FeatureColumns.Packed : FeatureColumns.Of(table, layout, settings);
        matrixPath = settings.Intensities ?? DataMatrix.FindFor(file, layout);
        if (matrixPath is not null && columns.Id < 0)
            columns = columns with { Id = 0 };
        numbers = file.Settings.DecimalMark is { } mark ? new NumberStyle(mark) : null;
    }

    /// <param name="claimUnit">For a format that knows better than the column's name, given the latest time.</param>
    public FeatureFile Read(Func<double, TimeClaim?>? claimUnit = null)
    {
        var header = table.Header;
        using var own = matrixPath is null ? new SampleColumns(table, layout, columns.All, settings.SampleColumns) : null;
        do
        {
            if (features.Count == 0 && IsClassRow())
                continue;
            if (ReadFeature() is { } style)
                own?.ReadRow(style);
        } while (table.MoveNext());

        features.RequireSome();
        if (rowsWithoutMz > 0)
            file.Warnings.Add($"{file.Path}: {rowsWithoutMz:N0} rows name a compound but no m/z, and are left out.");
        var matrix = matrixPath is null ? null : InputFile.Open(matrixPath);
        var (samples, intensities) = own?.Finish()
            ?? DataMatrix.Read(matrix!, file, features.Ids, settings, numbers ?? new NumberStyle('.'));
        if (samples.Length == 0 && layout.HasDataMatrix)
            file.Warnings.Add($"{file.Path} has no intensities, and no dataMatrix file lies beside it. Name that file with --intensities.");
        (string Role, int Column)[] roles = [("id", columns.Id), ("mz", columns.Mz), ("rt", columns.Time.Index)];
        return features.Finish(layout.Name, settings, claimUnit?.Invoke(features.LatestTime) ?? ClaimUnit(), samples, intensities) with
        {
            Companion = matrix?.Source,
            Columns = [.. roles.Where(role => role.Column >= 0).Select(role => (role.Role, header.Names[role.Column]))],
            IgnoredColumns =
            [
                .. Enumerable
                    .Range(0, header.Names.Length)
                    .Except([.. columns.All, .. own?.Chosen ?? []])
                    .Select(i => header.Names[i])
                    .Where(name => name.Length > 0),
            ],
        };
    }

    private TimeClaim? ClaimUnit() =>
        TimeClaim.ByName(columns.Time.StatedUnit)
        ?? (layout.Unit is { } usual ? new TimeClaim(usual, $"as {layout.Name} writes them", IsFirm: false) : ClaimByXcmsNames());

    /// <summary>Workflow4Metabolomics can convert times to minutes, but leaves them in seconds in names such as <c>M200T2874</c>.</summary>
    private TimeClaim? ClaimByXcmsNames()
    {
        var latest = 0;
        foreach (var id in features.Ids)
        {
            if (id.Split('M', 'T', '_') is not ["", _, var time, ..] || !int.TryParse(time, out var seconds))
                return null;
            latest = Math.Max(latest, seconds);
        }

        return Math.Abs(latest - (features.LatestTime * 60)) <= 1 ? new TimeClaim(TimeUnit.Minutes, "as the features' names show") : null;
    }

    /// <summary>A spreadsheet pads R's short header at its end, which leaves each name over the column before its own.</summary>
    private bool IsShiftedByRowNames()
    {
        var mz = FeatureColumns.FindMz(table.Header, settings);
        return mz >= 0 && table.HasUnnamedCell && table.Header.Names[0].Length > 0 && !HasDecimals(table[mz]) && HasDecimals(table[mz + 1]);

        static bool HasDecimals(ReadOnlySpan<char> cell) =>
            NumberStyle.ShownBy(cell).TryParse(cell, out var value) && value != Math.Floor(value);
    }

    private bool IsClassRow() =>
        columns.Mz < 0
            ? !PackedId.IsOne(table[0].ToString())
            : PackedId.IsClassLabel(table[0].ToString())
                && (columns.Mz == 0 || !NumberStyle.ShownBy(table[columns.Mz]).TryParse(table[columns.Mz], out _));

    /// <summary>How the row writes its numbers, or null if it adds no feature.</summary>
    private NumberStyle? ReadFeature()
    {
        table.RequireWholeRow();
        rows++;
        if (table[0] is "Total" or "TOTAL" or "total" or "Sum" or "SUM" or "Mean" or "Average")
            throw table.Error("this row sums up the others, and is no feature. Remove it.");
        if (columns.Mz < 0)
            return ReadPacked();
        if (layout.HasRowPerCompound && NumberStyle.IsMissing(table[columns.Mz]))
        {
            rowsWithoutMz++;
            return null;
        }

        if (numbers is null && table[columns.Mz].ContainsAny('.', ','))
            numbers = NumberStyle.ShownBy(table[columns.Mz]);
        var style = numbers ?? NumberStyle.ShownBy(table[columns.Time.Index]);
        var mz = ReadNumber(columns.Mz, style, "m/z");
        var time = NumberStyle.IsMissing(table[columns.Time.Index]) ? double.NaN : ReadNumber(columns.Time.Index, style, "retention time");
        if (layout.HasRowPerCompound && !seen.Add((mz, time)))
            return null;
        features.Add(table.Line, ReadId(), mz, time, ReadExtent(style));
        return style;
    }

    private NumberStyle ReadPacked()
    {
        if (!PackedId.TryParse(table[0], out var mz, out var time))
        {
            throw table.Error(
                $"the id {InputException.Quote(table[0])} does not hold m/z and time as the first does. Write it like 85.065__24.64."
            );
        }

        features.Add(table.Line, settings.IdColumn == FeatureSettings.NoColumn ? null : table[0].ToString(), mz, time);

        // A spreadsheet leaves the id alone when it changes the decimal mark of the numbers.
        for (var column = 1; numbers is null && column < table.CellCount; column++)
            numbers = NumberStyle.ProvenBy(table[column]);
        return numbers ?? new NumberStyle(table.Delimiter == ';' ? ',' : '.');
    }

    private string ReadId() =>
        columns.Id < 0 ? rows.ToString(CultureInfo.InvariantCulture)
        : table[columns.Id] is { IsEmpty: false } id ? id.ToString()
        : throw table.Error(
            $"the feature has no id in column {InputException.Quote(table.Header.Names[columns.Id])}. "
                + "Give it one, or number the rows with --id-column none."
        );

    private Extent? ReadExtent(NumberStyle style)
    {
        return columns.Bounds is [< 0, _, < 0, _] ? null : new Extent(Bound(0), Bound(1), Bound(2), Bound(3));

        double Bound(int which) => style.TryParse(table[columns.Bounds[which]], out var value) ? value : double.NaN;
    }

    private double ReadNumber(int column, NumberStyle style, string what)
    {
        var cell = table[column];
        if (style.TryParse(cell, out var value))
            return value;
        var mark = style.Other.TryParse(cell, out _)
            ? $" with a decimal {(style.DecimalMark == ',' ? "comma" : "point")}, as this file is read"
            : "";
        throw table.Error(
            cell.IsEmpty
                ? $"the {what} is missing. Fill it in, or remove the row."
                : $"{what} {InputException.Quote(cell)} is not a number{mark}. Correct it, or remove the row."
        );
    }
}
