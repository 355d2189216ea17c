using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

internal enum TimeUnit
{
    Seconds = 1,
    Minutes = 60,
}

/// <summary>A table's retention-time column, with the unit that its name states, if any.</summary>
internal readonly record struct TimeColumn(int Index, TimeUnit? StatedUnit)
{
    // Few gradients outlast 100 minutes, and few end within 100 seconds. Near that bound the guess is shown as one.
    private const double LongestMinutes = 100,
        DoubtfulFrom = 45,
        DoubtfulTo = 180;
    private const double ShortestRunSeconds = 45,
        LongestRunSeconds = 5 * 3600;

    private static readonly (string Suffix, TimeUnit Unit)[] Suffixes =
    [
        ("s", TimeUnit.Seconds),
        ("sec", TimeUnit.Seconds),
        ("secs", TimeUnit.Seconds),
        ("seconds", TimeUnit.Seconds),
        ("inseconds", TimeUnit.Seconds),
        ("min", TimeUnit.Minutes),
        ("mins", TimeUnit.Minutes),
        ("minutes", TimeUnit.Minutes),
        ("inminutes", TimeUnit.Minutes),
    ];

    public static TimeColumn? Find(Header header)
    {
        if (header.Find(FeatureLayout.TimeKeys) is >= 0 and var plain)
            return new TimeColumn(plain, null);
        foreach (var key in FeatureLayout.TimeKeys)
        {
            foreach (var (suffix, unit) in Suffixes)
            {
                // Beside "rtmax", "rtmin" is where the peak starts.
                if (header.Find(key + suffix) is >= 0 and var column && !(suffix == "min" && header.Has(key + "max")))
                    return new TimeColumn(column, unit);
            }
        }

        return null;
    }

    public static string Name(TimeUnit unit) => unit == TimeUnit.Seconds ? "seconds" : "minutes";

    /// <summary>The unit, and how it was settled: by the user, the column's name, the program, or the values.</summary>
    public (TimeUnit Unit, string Basis) Decide(TimeUnit? requested, FeatureLayout layout, List<double> times, InputFile file)
    {
        var latest = times.Max();
        (TimeUnit, string)? declared =
            requested is { } given ? (given, "from --rt-unit")
            : StatedUnit is { } stated ? (stated, "from the column's name")
            : layout.Unit is { } usual ? (usual, $"as {layout.Name} writes them")
            : null;
        if (declared is var (unit, basis))
        {
            var seconds = latest * (int)unit;
            if (seconds > LongestRunSeconds || (seconds < ShortestRunSeconds && unit == TimeUnit.Seconds && times.Count >= 100))
            {
                file.Warnings.Add(
                    $"{file.Path}: times are read as {Name(unit)} ({basis}), so the run would last {seconds / 60:0.#} minutes. If that is wrong, set --rt-unit."
                );
            }

            return (unit, basis);
        }

        var guess = latest <= LongestMinutes ? TimeUnit.Minutes : TimeUnit.Seconds;
        if (latest is > DoubtfulFrom and < DoubtfulTo)
        {
            file.Warnings.Add(
                $"{file.Path}: times run up to {latest:0.#}, which could be seconds or minutes. They are read as {Name(guess)}; set --rt-unit to be sure."
            );
        }

        return (guess, "judged from their range");
    }
}
