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
    private static readonly (string Suffix, TimeUnit Unit)[] Suffixes =
    [
        ("s", TimeUnit.Seconds),
        ("sec", TimeUnit.Seconds),
        ("secs", TimeUnit.Seconds),
        ("second", TimeUnit.Seconds),
        ("seconds", TimeUnit.Seconds),
        ("insec", TimeUnit.Seconds),
        ("inseconds", TimeUnit.Seconds),
        ("m", TimeUnit.Minutes),
        ("min", TimeUnit.Minutes),
        ("mins", TimeUnit.Minutes),
        ("minute", TimeUnit.Minutes),
        ("minutes", TimeUnit.Minutes),
        ("inmin", TimeUnit.Minutes),
        ("inminutes", TimeUnit.Minutes),
    ];

    public static TimeColumn? Find(Header header, string[] keys)
    {
        foreach (var key in keys)
        {
            if (header.Find(key) is >= 0 and var plain)
                return new TimeColumn(plain, null);
            foreach (var (suffix, unit) in Suffixes)
            {
                // Beside "rtmax", "rtmin" is where the peak starts. And "TRS" or "TRM" is some other word.
                var isOther = (suffix == "min" && header.Has(key + "max")) || (suffix.Length == 1 && key == "tr");
                if (header.Find(key + suffix) is >= 0 and var column && !isOther)
                    return new TimeColumn(column, unit);
            }
        }

        return null;
    }

    /// <summary>The unit that stands as the last word of any name, as in <c>Elution (min)</c>.</summary>
    public static TimeUnit? UnitIn(string name) =>
        Header.WordsOf(name) is [_, .., var last] && Array.FindIndex(Suffixes, entry => entry.Suffix == last) is >= 0 and var found
            ? Suffixes[found].Unit
            : null;

    public static string Name(TimeUnit unit) => unit == TimeUnit.Seconds ? "seconds" : "minutes";

    public static string Symbol(TimeUnit unit) => unit == TimeUnit.Seconds ? "s" : "min";
}
