using System.Globalization;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Features;

/// <summary>Where a feature starts and ends, in the file's unit of time.</summary>
internal readonly record struct Extent(double MzMin, double MzMax, double TimeMin, double TimeMax)
{
    public static readonly Extent Unknown = new(double.NaN, double.NaN, double.NaN, double.NaN);
}

/// <summary>Gathers the features of a file in any format, and checks what must hold for all of them.</summary>
internal sealed class FeatureList(InputFile file)
{
    public const int MaxFeatures = 20_000_000;

    private readonly Dictionary<string, int> lineOfId = [];
    private readonly List<string> ids = [];
    private readonly List<double> mz = [];
    private readonly List<double> times = [];
    private readonly List<Extent> extents = [];
    private int? firstLineWithoutTime;
    private int timed;

    public int Count => ids.Count;

    public IReadOnlyList<string> Ids => ids;

    public double LatestTime { get; private set; }

    /// <param name="id">Null to number the feature.</param>
    /// <param name="time">NaN if there is none, which must then be so for every feature.</param>
    public void Add(int line, string? id, double featureMz, double time, Extent? extent = null)
    {
        id ??= (Count + 1).ToString(CultureInfo.InvariantCulture);
        if (Count == MaxFeatures)
        {
            throw InputException.At(
                file.Path,
                line,
                $"there are more than the limit of {MaxFeatures:N0} features. Filter or split the table."
            );
        }

        RequireWithin(line, "m/z", featureMz, FeatureReader.MinMz, FeatureReader.MaxMz);
        RequireWithin(line, "retention time", time, 0, FeatureReader.MaxTime);
        if (!lineOfId.TryAdd(id, line))
        {
            throw InputException.At(
                file.Path,
                line,
                $"the id {InputException.Quote(id)} is already used on line {lineOfId[id]}. "
                    + "Make the ids unique, or number the rows with --id-column none."
            );
        }

        if (double.IsNaN(time))
        {
            firstLineWithoutTime = firstLineWithoutTime ?? line;
            time = 0;
        }
        else
        {
            timed++;
        }

        if (timed > 0 && firstLineWithoutTime is { } untimed)
            throw InputException.At(file.Path, untimed, "the retention time is missing. Fill it in, or remove the row.");
        LatestTime = Math.Max(LatestTime, time);
        ids.Add(id);
        mz.Add(featureMz);
        times.Add(time);
        if (extent is { } known)
            extents.Add(known);
    }

    public void RequireSome()
    {
        if (Count == 0)
            throw new InputException($"{file.Path} has a header but no features. Export the table again.");
    }

    /// <param name="claim">What the file says of the unit. The user's word comes before it.</param>
    public FeatureFile Finish(string layout, FeatureSettings settings, TimeClaim? claim, string[] samples, float[] intensities)
    {
        RequireSome();
        if (Count >= 20 && mz.TrueForAll(double.IsInteger))
        {
            file.Warnings.Add(
                $"{file.Path}: every m/z is a whole number, but formulas need accurate masses. "
                    + "Check the column, or name it with --mz-column."
            );
        }

        var hasTimes = LatestTime > 0;
        var (unit, basis, _) = hasTimes
            ? TimeClaim.Settle(
                TimeClaim.ByFlag(settings.RtUnit, "--rt-unit") ?? claim ?? ClaimByWidths(),
                LatestTime,
                Count,
                file,
                "--rt-unit"
            )
            : new TimeClaim(TimeUnit.Seconds, "and all 0, as the table has none");
        var table = new FeatureTable([.. ids], [.. mz], [.. times.Select(time => time * (int)unit)], samples, intensities);
        return new FeatureFile(table, layout, unit, basis)
        {
            Times =
                hasTimes ? GivenTimes.Real
                : timed > 0 ? GivenTimes.AllZero
                : GivenTimes.None,
            Bounds = BoundsIn((int)unit),
        };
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

    private void RequireWithin(int line, string what, double value, double min, double max)
    {
        if (value < min || value > max)
        {
            throw InputException.At(
                file.Path,
                line,
                $"{what} \"{value}\" is not between {min:N0} and {max:N0}. Correct it, or remove the row."
            );
        }
    }
}
