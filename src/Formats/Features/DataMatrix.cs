using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Workflow4Metabolomics keeps m/z and times in a variableMetadata file, and intensities in a dataMatrix under the same ids.
/// </summary>
internal static class DataMatrix
{
    private const string Metadata = "variableMetadata";
    private const string Matrix = "dataMatrix";

    private static readonly FeatureLayout Layout = new(Matrix) { SampleNames = ["?*"] };

    public static string? FindFor(InputFile file, FeatureLayout layout) =>
        layout.HasDataMatrix || IsNamed(file.Path, Metadata) ? Beside(file, Metadata, Matrix) : null;

    public static string? FindMetadataFor(InputFile file) => IsNamed(file.Path, Matrix) ? Beside(file, Matrix, Metadata) : null;

    /// <param name="skippedIds">Of the metadata's rows that are no features.</param>
    /// <param name="example">An m/z, whose decimal mark holds until the matrix proves its own.</param>
    public static (string[] Names, float[] Intensities) Read(
        InputFile matrix,
        InputFile metadata,
        FeatureList features,
        HashSet<string> skippedIds,
        FeatureSettings settings,
        string example
    )
    {
        matrix.Settings = metadata.Settings with { Sheet = null };
        using var table = DelimitedTable.Open(matrix, header =>
            header.Names.Count(name => name.Length > 0) > 1 || header.Names is ["", _]
                ? null
                : "the table needs a column of ids, then one for each sample."
        );
        var unread = new Dictionary<string, int>();
        foreach (var (row, id) in features.Ids.Index())
        {
            if (!unread.TryAdd(id, row))
            {
                throw InputException.At(
                    metadata.Path,
                    features.Rows[row].Line,
                    $"the id {InputException.Quote(id)} is already used, so its row of {matrix.Path} is not clear. Make the ids unique."
                );
            }
        }

        var places = new List<int>();

        var hasRow = table.MoveNext(allowRowNames: true);
        using var samples = new SampleColumns(table, Layout, [0], settings.SampleColumns, example);
        for (; hasRow; hasRow = table.MoveNext())
        {
            table.RequireWholeRow();
            if (!unread.Remove(table[0].ToString(), out var place))
            {
                if (skippedIds.Contains(table[0].ToString()))
                    continue;
                throw table.Error(
                    $"the id {InputException.Quote(table[0])} is repeated, or is not in {metadata.Path}. "
                        + "Name the matrix that belongs to that file with --intensities."
                );
            }

            places.Add(place);
            samples.ReadRow(double.NaN, double.NaN);
        }

        if (unread.Count > 0)
        {
            throw new InputException(
                $"{matrix.Path} lacks {unread.Count:N0} features of {metadata.Path}, "
                    + $"such as {InputException.Quote(unread.Keys.First())}. Export both from the same step."
            );
        }

        var result = samples.Finish([], places);
        metadata.Warnings.AddRange(matrix.Warnings);
        return result;
    }

    private static bool IsNamed(string path, string word) => Path.GetFileName(path).Contains(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>The file whose name differs only in that word or, since Galaxy numbers its downloads, the only one with the word.</summary>
    private static string? Beside(InputFile file, string own, string other)
    {
        file.RequireFolder();
        var path = file.Path;
        if (!File.Exists(path))
            return null;
        var folder = Path.GetDirectoryName(path) ?? "";
        var twin = Path.GetFileName(path).Replace(own, other, StringComparison.OrdinalIgnoreCase);
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        var names = Directory
            .EnumerateFiles(folder.Length > 0 ? folder : ".", $"*{other}*", options)
            .Select(found => Path.GetFileName(found))
            .Where(name => name != Path.GetFileName(path))
            .Order(StringComparer.Ordinal)
            .ToArray();
        if (
            (Array.Find(names, name => name.Equals(twin, StringComparison.OrdinalIgnoreCase)) ?? (names is [var only] ? only : null)) is
            { } chosen
        )
        {
            return Path.Combine(folder, chosen);
        }

        return names.Length == 0
            ? null
            : throw new InputException(
                $"{path} may belong to any of {InputException.QuoteFirst(4, names)}. "
                    + $"Name the {Metadata} file, and its {Matrix} with --intensities."
            );
    }
}
