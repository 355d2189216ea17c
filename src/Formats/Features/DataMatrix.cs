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
        layout.HasDataMatrix || IsNamed(file.Path, Metadata) ? Beside(file.Path, Metadata, Matrix) : null;

    public static string? FindMetadataFor(InputFile file) => IsNamed(file.Path, Matrix) ? Beside(file.Path, Matrix, Metadata) : null;

    /// <param name="usual">The decimal mark of the metadata, until the matrix proves its own.</param>
    public static (string[] Names, float[] Intensities) Read(
        InputFile matrix,
        InputFile metadata,
        IReadOnlyList<string> ids,
        FeatureSettings settings,
        NumberStyle usual
    )
    {
        matrix.Settings = metadata.Settings with { Sheet = null };
        using var table = DelimitedTable.Open(matrix, header =>
            header.Names.Count(name => name.Length > 0) > 1 || header.Names is ["", _]
                ? null
                : "the table needs a column of ids, then one for each sample."
        );
        var unread = ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var places = new List<int>();
        var numbers = matrix.Settings.DecimalMark is null ? (NumberStyle?)null : usual;
        var hasRow = table.MoveNext(allowRowNames: true);
        using var samples = new SampleColumns(table, Layout, [0], settings.SampleColumns);
        for (; hasRow; hasRow = table.MoveNext())
        {
            table.RequireWholeRow();
            if (!unread.Remove(table[0].ToString(), out var place))
            {
                throw table.Error(
                    $"the id {InputException.Quote(table[0])} is repeated, or is not in {metadata.Path}. "
                        + "Name the matrix that belongs to that file with --intensities."
                );
            }

            for (var column = 1; numbers is null && column < table.CellCount; column++)
                numbers = NumberStyle.ProvenBy(table[column]);
            places.Add(place);
            samples.ReadRow(numbers ?? usual);
        }

        if (unread.Count > 0)
        {
            throw new InputException(
                $"{matrix.Path} lacks {unread.Count:N0} features of {metadata.Path}, "
                    + $"such as {InputException.Quote(unread.Keys.First())}. Export both from the same step."
            );
        }

        var result = samples.Finish(places);
        metadata.Warnings.AddRange(matrix.Warnings);
        return result;
    }

    private static bool IsNamed(string path, string word) => Path.GetFileName(path).Contains(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>The file whose name differs only in that word or, since Galaxy numbers its downloads, the only one with the word.</summary>
    private static string? Beside(string path, string own, string other)
    {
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
