namespace Ionweave.Formats.Text;

/// <summary>A table's column names. They are found by key, which ignores case, spaces and punctuation: <c>m/z</c> is <c>mz</c>.</summary>
internal sealed class Header(string[] names)
{
    public string[] Names { get; } = names;

    public string[] Keys { get; } = Array.ConvertAll(names, KeyOf);

    public static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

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
}
