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
    private readonly RowPositions positions;
    private readonly RowIds ids;
    private readonly RowPolarities polarities;
    private readonly SpectrumColumn spectra;
    private readonly string? matrixPath;
    private readonly HashSet<(double Mz, double Time)> seen = [];
    private readonly HashSet<string> skippedIds = [];
    private readonly int methodColumn;
    private readonly HashSet<string> methods = [];
    private int rows;

    /// <param name="packed">The column whose ids hold m/z and time, if the table has no columns for both.</param>
    public FeatureRowReader(DelimitedTable table, FeatureSettings settings, int packed = -1)
    {
        this.table = table;
        file = table.File;
        this.settings = settings;
        features = new FeatureList(table.File);
        if (!table.MoveNext(allowRowNames: true))
            features.RequireSome();
        if (IsShiftedByRowNames())
            table.AssumeRowNames();
        layout = settings.Layout ?? FeatureLayouts.Of(table.Header);
        columns = FeatureColumns.Of(table, layout, settings, packed);
        matrixPath = settings.Intensities ?? DataMatrix.FindFor(file, layout);
        if (matrixPath is not null && columns.Id < 0)
            columns = columns with { Id = 0 };
        methodColumn = layout.Method is { } method ? table.Header.Find(method) : -1;
        positions = new RowPositions(table, columns, settings);
        SkipClassRows();
        ids = new RowIds(table, layout, columns, settings);
        polarities = new RowPolarities(table, columns.Id, settings);
        spectra = new SpectrumColumn(table, columns.Spectra);
    }

    /// <param name="claimUnit">For a format that knows better than the column's name, given the latest time.</param>
    public FeatureFile Read(Func<double, TimeClaim?>? claimUnit = null)
    {
        var example = table[columns.Mass].ToString();
        using var own = new SampleColumns(table, layout, columns.All, matrixPath is null ? settings.SampleColumns : [], example);
        do
        {
            if (ReadFeature() is { } row)
                own.ReadRow(row.Mass, row.Time);
        } while (table.MoveNext());

        features.RequireSome();
        WarnOfSeveralMethods();
        spectra.WarnOfFaults();
        positions.Settle(features);
        var polarity = polarities.Settle(features);
        var id = ids.Settle(features);
        if (matrixPath is not null)
            file.RequireFolder();
        var matrix = matrixPath is null ? null : InputFile.Open(matrixPath);
        var (samples, intensities) = matrix is null
            ? own.Finish([id, polarity])
            : DataMatrix.Read(matrix, file, features, skippedIds, settings, example);
        if (samples.Length == 0 && layout.HasDataMatrix)
            file.Warnings.Add($"{file.Path} has no intensities, and no dataMatrix file lies beside it. Name that file with --intensities.");
        var unused = matrix is null ? own.Unused : own.AllBut([id, polarity]);
        file.NoteUnused(Array.ConvertAll(unused, column => column.Name));

        (string Role, int Column)[] roles =
        [
            ("id", id),
            ("mz", columns.Mass),
            ("rt", columns.Time.Index),
            ("polarity", polarity),
            ("ions", columns.Ions),
            ("spectra", columns.Spectra),
        ];
        var name = layout == FeatureLayouts.Plain ? positions.PackedForm ?? layout.Name : layout.Name;
        return features.Finish(name, settings, claimUnit?.Invoke(features.LatestTime) ?? ClaimUnit(), samples, intensities) with
        {
            Companion = matrix?.Source,
            Columns = [.. roles.Where(role => role.Column >= 0).Select(role => (role.Role, table.Header.Names[role.Column]))],
            UnusedColumns = unused,
        };
    }

    private void WarnOfSeveralMethods()
    {
        if (methods.Count > 1)
        {
            file.Warnings.Add(
                $"{file.Path} holds the features of several separations, {InputException.QuoteFirst(4, [.. methods])}, "
                    + "and their times are compared as if there were one. Save a table for each."
            );
        }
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

    /// <summary>Above packed ids such a row may have any name, but it might then be a feature, so it is listed.</summary>
    private void SkipClassRows()
    {
        while (!positions.HasMass && table[0].ToString() is var name && (PackedId.IsClassLabel(name) || columns.Mass < 0))
        {
            if (!PackedId.IsClassLabel(name))
                features.Incomplete.Add(table.Line, name, "m/z", isExpected: true);
            if (!table.MoveNext())
                features.RequireSome();
        }
    }

    /// <summary>Null if the row adds no feature.</summary>
    private FeatureRow? ReadFeature()
    {
        table.RequireWholeRow();
        rows++;
        table.RefuseTotal(0, "feature");
        if (positions.Read(features.Count) is not { } row)
        {
            features.Incomplete.Add(table.Line, ids.Peek(rows), "m/z", isExpected: layout.HasRowPerCompound);
            skippedIds.Add(ids.Peek(rows));
            return null;
        }

        if (layout.HasRowPerCompound && !seen.Add((row.Mass, row.Time)))
            return null;
        features.Add(row with { Id = ids.Read(rows), Spectrum = spectra.Read() }, positions.ReadExtent());
        polarities.ReadRow();
        if (methodColumn >= 0)
            methods.Add(table[methodColumn].ToString());
        return row;
    }
}
