namespace Ionweave.Chemistry.Names;

/// <summary>A compound of the built-in library.</summary>
/// <param name="Grade">How common it is, model-labelled, from 1 to 5. It is 0 in the row of a lipid, which a rule grades.</param>
internal sealed record LibraryEntry(string Id, string Name, Formula Formula, int Grade, string[] Synonyms)
{
    /// <summary>Of its name and its synonyms.</summary>
    public NameKey[] Keys => field ??= [NameKey.Of(Name), .. Synonyms.Select(NameKey.Of)];

    public static LibraryEntry[] ReadAll(string resource)
    {
        using var reader = new StreamReader(typeof(LibraryEntry).Assembly.GetManifestResourceStream(resource)!);
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. rows.Where(row => !row.StartsWith('#')).Skip(1).Select(row => Of(row.Split('\t')))];
    }

    private static LibraryEntry Of(string[] cells) =>
        new(
            cells[0],
            cells[1],
            Formula.Parse(cells[2]),
            cells.Length > 3 ? cells[3][0] - '0' : 0,
            cells.Length > 4 ? cells[4].Split(';') : []
        );
}
