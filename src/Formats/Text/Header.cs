using System.IO.Enumeration;

namespace Ionweave.Formats.Text;

/// <summary>A table's column names. They are found by key, which ignores case, spaces and punctuation: <c>m/z</c> is <c>mz</c>.</summary>
internal sealed class Header(string[] names, string[][]? titles = null)
{
    // Any line may be tried as a header, and one of its cells may hold a whole spectrum.
    private const int MaxNameLength = 1000;

    public string[] Names { get; } = names;

    public string[] Keys { get; } = Array.ConvertAll(names, KeyOf);

    /// <summary>The rows above the header, split into cells.</summary>
    public string[][] Titles { get; } = titles ?? [];

    public static string KeyOf(string name) => string.Concat(name.Take(MaxNameLength).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The runs of letters and digits in a name, in lower case.</summary>
    public static string[] WordsOf(string name) =>
        string.Concat(name.Take(MaxNameLength).Select(c => char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public bool Has(string key) => Find(key) >= 0;

    /// <summary>The column of the first of these keys that is present, or -1.</summary>
    public int Find(params ReadOnlySpan<string> keys)
    {
        foreach (var key in keys)
        {
            if (Array.IndexOf(Keys, key) is >= 0 and var column)
                return column;
        }

        return -1;
    }

    /// <summary>The column with a name that the user typed: as it is written, or else by its key. -1 if there is none.</summary>
    public int FindName(string name) =>
        Array.IndexOf(Names, name) is >= 0 and var exact ? exact
        : KeyOf(name) is { Length: > 0 } key ? Find(key)
        : -1;

    /// <summary>Whether a column's name fits a pattern with the wildcards * and ?, in any letter case.</summary>
    public bool Matches(int column, string pattern) => FileSystemName.MatchesSimpleExpression(pattern.Replace("\\", "\\\\"), Names[column]);
}
