namespace Ionweave.Chemistry;

/// <summary>The built-in library: a table with the columns id, name and formula.</summary>
internal static class CommonMetabolites
{
    private static readonly Lazy<HashSet<Formula>> Listed = new(Load);

    public static IReadOnlySet<Formula> Formulas => Listed.Value;

    public static Stream Open() => typeof(CommonMetabolites).Assembly.GetManifestResourceStream("common-metabolites.tsv")!;

    private static HashSet<Formula> Load()
    {
        using var reader = new StreamReader(Open());
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. rows.Where(row => !row.StartsWith('#')).Skip(1).Select(row => Formula.Parse(row.Split('\t')[2]))];
    }
}
