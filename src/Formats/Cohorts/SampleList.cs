using System.Text.RegularExpressions;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Formats.Cohorts;

/// <param name="Path">The table that holds it.</param>
internal sealed record Sample(string Name, string Path, SampleRole Role)
{
    /// <summary>Of the sheet's row for it; 0 without one.</summary>
    public int SheetLine { get; init; }
}

/// <summary>Names the samples of some tables, and gives each the role that a sheet has for it.</summary>
internal static partial class SampleList
{
    private static readonly string[] TableExtensions =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".tab",
        ".xlsx",
        ".featurexml",
        ".consensusxml",
        ".peakml",
        ".mztab",
        ".zip",
    ];
    private static readonly string[] RawExtensions = [".mzml", ".mzxml", ".raw", ".d", ".wiff", ".cdf"];

    public static bool Has(Sample[] samples, SampleKind kind) => Array.Exists(samples, sample => sample.Role.Kind == kind);

    public static bool IsTable(string path) =>
        TableExtensions.Contains(Path.GetExtension(Unzipped(path)), StringComparer.OrdinalIgnoreCase);

    /// <summary>A file's name without its folder and the extensions that say what kind of file it is.</summary>
    public static string Stem(string path)
    {
        var name = Unzipped(path[(path.LastIndexOfAny(['/', '\\']) + 1)..]);
        while (
            Path.GetExtension(name).ToLowerInvariant() is var kind
            && kind.Length < name.Length
            && (TableExtensions.Contains(kind) || RawExtensions.Contains(kind))
        )
        {
            name = name[..^kind.Length];
        }
        return name;
    }

    /// <summary>Such as "QC1" for "QC1_POS.mzML".</summary>
    public static string WithoutMode(string name) => ModeWord().Replace(Stem(name), "").Trim('_', '-', '.', ' ');

    /// <summary>For each table, its samples. Among several tables, one with a single sample gives it its own name.</summary>
    /// <param name="namesTables">Whether the tables were found through the sheet, so that its paths are theirs.</param>
    public static Sample[][] Of((string Path, string[] Columns)[] tables, SampleSheet? sheet, bool namesTables, Action<string> warn)
    {
        var rows = sheet?.Rows ?? [];
        var byPath = rows.ToLookup(row => namesTables ? sheet!.PathOf(row) : "");
        var byName = rows.SelectMany(row => new[] { row.Sample, row.File }.Where(name => name.Length > 0), (row, name) => (Stem(name), row))
            .ToLookup(entry => entry.Item1, entry => entry.row);
        var unused = rows.ToHashSet();
        var unlisted = new List<string>();
        var samples = Array.ConvertAll(tables, table =>
            Array.ConvertAll(table.Columns, column => Describe(table.Path, column, table.Columns.Length == 1))
        );
        if (sheet is { IsOfBothModes: false } && unused.MinBy(row => row.Line) is { } stray)
        {
            throw sheet.Error(
                stray,
                "no table has a sample of its own for "
                    + $"{InputException.Quote(stray.File.Length > 0 && !namesTables ? stray.File : stray.Sample)}. "
                    + "The samples are "
                    + $"{InputException.QuoteFirst(8, [.. samples.SelectMany(table => table).Select(sample => sample.Name)])}. "
                    + "Correct the row, or remove it."
            );
        }

        if (sheet is not null && unlisted.Count > 0)
            warn($"{sheet.Path} has no row for {InputException.QuoteFirst(8, [.. unlisted])}, which count as ordinary samples.");
        if (tables.Length > 1)
            RequireDistinct(samples.SelectMany(table => table));
        return samples;

        Sample Describe(string path, string column, bool isAlone)
        {
            var isRun = isAlone && (tables.Length > 1 || namesTables);
            var name = isRun ? Stem(path) : column;
            var row = namesTables
                ? byPath[path].FirstOrDefault(row => isAlone || row.Sample == column)
                    ?? byPath[path].FirstOrDefault(row => row.Sample.Length == 0)
                : byName[Stem(name)].FirstOrDefault() ?? (isAlone ? byName[Stem(isRun ? column : path)].FirstOrDefault() : null);
            if (sheet is { IsOfBothModes: true })
                row ??= byName[WithoutMode(name)].FirstOrDefault();
            if (row is null)
                unlisted.Add(name);
            else
                unused.Remove(row);
            return new Sample(isRun && row is { Sample.Length: > 0 } ? row.Sample : name, path, row?.Role ?? SampleRole.Plain)
            {
                SheetLine = row?.Line ?? 0,
            };
        }
    }

    private static string Unzipped(string name) => name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;

    private static void RequireDistinct(IEnumerable<Sample> samples)
    {
        var pathOf = new Dictionary<string, string>();
        foreach (var (name, path, _) in samples)
        {
            if (pathOf.TryAdd(name, path))
                continue;
            throw new InputException(
                pathOf[name] == path
                    ? $"{path} gives the sample name {InputException.Quote(name)} twice. "
                        + "Name each file once, and each of its columns differently."
                    : $"{pathOf[name]} and {path} both give the sample name {InputException.Quote(name)}. "
                        + "Rename one, or name the samples in a sheet with \"file\" and \"sample\" columns."
            );
        }
    }

    // The word stands apart from other letters, or in capitals after a small one: "Posterior" and "negligible" name no mode.
    [GeneratedRegex(@"[_\-. ]?((?<![A-Za-z])(?i:positive|negative|pos|neg)|(?<=[a-z])(Positive|Negative|Pos|Neg|POS|NEG))(?![a-z])")]
    private static partial Regex ModeWord();
}
