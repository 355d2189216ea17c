using System.Runtime.InteropServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Features;

/// <summary>Gathers the features of a file in any format, and applies the rules that hold for all of them.</summary>
internal sealed class FeatureList(InputFile file)
{
    public const int MaxFeatures = 20_000_000;

    private readonly List<FeatureRow> rows = [];
    private readonly List<Extent> extents = [];

    public int Count => rows.Count;

    public Span<FeatureRow> Rows => CollectionsMarshal.AsSpan(rows);

    public IEnumerable<string> Ids => rows.Select(row => row.Id);

    public IncompleteRows Incomplete { get; } = new(file);

    public double LatestTime => rows.Aggregate(0.0, (latest, row) => double.MaxNumber(latest, row.Time));

    /// <param name="row">With a mass. Whether it may lack a time depends on the others: direct infusion has none.</param>
    public void Add(FeatureRow row, Extent? extent = null)
    {
        if (Count == MaxFeatures)
            throw Error(row, $"there are more than the limit of {MaxFeatures:N0} features. Filter or split the table.");
        RequireWithin(row, "m/z", row.Mass, FeatureReader.MinMz, FeatureReader.MaxMz);
        RequireWithin(row, "retention time", row.Time, 0, FeatureReader.MaxTime);
        rows.Add(row);
        if (extent is { } known)
            extents.Add(known);
    }

    public void RequireSome()
    {
        if (Count > 0)
            return;
        Incomplete.Settle(complete: 0);
        throw new InputException($"{file.Path} has a header but no features. Export the table again.");
    }

    /// <summary>The first row whose id an earlier one has, with that one. Rows of opposite polarity may share an id.</summary>
    public (int Row, int Earlier)? FirstRepeat(Func<int, string> idOf)
    {
        var first = new Dictionary<string, int>(Count);
        var second = new Dictionary<string, int>();
        for (var row = 0; row < Count; row++)
        {
            var id = idOf(row);
            if (first.TryAdd(id, row))
                continue;
            if ((int?)rows[row].Polarity + (int?)rows[first[id]].Polarity != 0)
                return (row, first[id]);
            if (!second.TryAdd(id, row))
                return (row, second[id]);
        }

        return null;
    }

    private void RequireUniqueIds()
    {
        if (FirstRepeat(row => rows[row].Id) is var (repeat, earlier))
        {
            throw Error(
                rows[repeat],
                $"the id {InputException.Quote(rows[repeat].Id)} is already used on line {rows[earlier].Line}. "
                    + "Make the ids unique, or number the rows with --id-column none."
            );
        }
    }

    /// <param name="claim">What the file says of the unit. The user's word comes before it.</param>
    /// <param name="intensities">A row for each that was added.</param>
    public FeatureFile Finish(string layout, FeatureSettings settings, TimeClaim? claim, string[] samples, float[] intensities)
    {
        RequireSome();
        RequireUniqueIds();
        var hasTimes = LatestTime > 0;
        var kept = RowsToKeep(hasTimes);
        var skipped = Incomplete.Settle(kept.Length);
        var (unit, basis, _) = hasTimes
            ? TimeClaim.Settle(
                TimeClaim.ByFlag(settings.RtUnit, "--rt-unit") ?? claim ?? ClaimByWidths(),
                LatestTime,
                Count,
                file,
                "--rt-unit"
            )
            : new TimeClaim(TimeUnit.Seconds, "and all 0, as the table has none");
        var table = new FeatureTable(
            [.. Ids],
            Each(row => row.Mass),
            Each(row => hasTimes ? row.Time * (int)unit : 0),
            samples,
            intensities
        );
        var all = new FeatureFile(table, layout, unit, basis)
        {
            Times =
                hasTimes ? GivenTimes.Real
                : rows.Exists(row => row.Time == 0) ? GivenTimes.AllZero
                : GivenTimes.None,
            Bounds = BoundsIn((int)unit),
            Skipped = skipped,
            Polarities = Each(row => row.Polarity),
            Masses = Each(row => settings.Masses ?? row.Masses),
            Spectra = rows.Exists(row => row.Spectrum is not null) ? Each<PeakList[]>(row => row.Spectrum is { } own ? [own] : []) : [],
        };
        var features = ListedIons.Expand(kept.Length < Count ? all.Select(kept) : all, Array.ConvertAll(kept, row => rows[row].Ions));
        Remark(features, kept.Length);
        return features.WithIons();
    }

    private T[] Each<T>(Func<FeatureRow, T> value) => [.. rows.Select(value)];

    private int[] RowsToKeep(bool hasTimes)
    {
        var isIncomplete = Each(row => hasTimes && double.IsNaN(row.Time));
        foreach (var row in rows.Where((_, i) => isIncomplete[i]))
            Incomplete.Add(row.Line, row.Id, "retention time");
        return [.. Enumerable.Range(0, Count).Where(row => !isIncomplete[row])];
    }

    private void Remark(FeatureFile features, int rowCount)
    {
        if (Count >= 20 && Array.TrueForAll(features.Table.Mz, double.IsInteger))
        {
            file.Warnings.Add(
                $"{file.Path}: every m/z is a whole number, but formulas need accurate masses. "
                    + "Check the column, or name it with --mz-column."
            );
        }

        IntensityChecks.WarnOfLogarithms(file, features.Table);
        if (features.Table.Count > rowCount)
            file.Notes.Add($"{file.Path}: its {rowCount:N0} rows list {features.Table.Count:N0} ions, and each ion is read as a feature.");
        if (features.Masses.Count(kind => kind == MassKind.Neutral) is > 0 and var neutral)
        {
            file.Warnings.Add(
                $"{file.Path}: the masses of {Words.Count(neutral, "row")} are neutral, and are read as [M+H]+ or [M-H]- ions.  "
                    + "If they are m/z after all, set --mass-kind mz."
            );
        }
    }

    /// <summary>A run of a minute or two looks like one of an hour or two, but its peaks would then be minutes wide.</summary>
    private TimeClaim? ClaimByWidths()
    {
        const double WidestMinutes = 2.5;
        var wide = extents.Count(extent => extent.TimeMax - extent.TimeMin > WidestMinutes);
        return wide * 2 > Count && LatestTime is > TimeClaim.ShortestRunSeconds and < TimeClaim.DoubtfulTo
            ? new TimeClaim(TimeUnit.Seconds, "judged from the peaks' widths")
            : null;
    }

    private FeatureBounds? BoundsIn(int secondsPerUnit) =>
        extents.Count < Count || extents.TrueForAll(extent => extent.Equals(Extent.Unknown))
            ? null
            : new FeatureBounds(
                [.. extents.Select(extent => extent.MzMin)],
                [.. extents.Select(extent => extent.MzMax)],
                [.. extents.Select(extent => extent.TimeMin * secondsPerUnit)],
                [.. extents.Select(extent => extent.TimeMax * secondsPerUnit)]
            );

    private void RequireWithin(in FeatureRow row, string what, double value, double min, double max)
    {
        if (value < min || value > max)
            throw Error(row, $"{what} \"{value}\" is not between {min:N0} and {max:N0}. Correct it, or remove the row.");
    }

    private InputException Error(in FeatureRow row, string problem) => InputException.At(file.Path, row.Line, problem);
}
