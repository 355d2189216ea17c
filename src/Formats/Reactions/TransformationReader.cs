using Ionweave.Chemistry;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Reactions;

/// <summary>Reads a table of transformations, with a column for the change in atoms and perhaps one for a name.</summary>
internal static class TransformationReader
{
    public const int MaxTransformations = 5000;

    private static readonly string[] ChangeKeys = ["change", "formula", "formulachange", "difference"];

    public static List<Transformation> Read(InputFile file)
    {
        using var table = DelimitedTable.Open(file, header =>
            header.Find(ChangeKeys) < 0 ? "no column holds the change in atoms. Start the file with the header \"name,change\"." : null
        );
        var change = table.Header.Find(ChangeKeys);
        var name = table.Header.Find("name", "transformation", "reaction");
        var transformations = new List<Transformation>();
        while (table.MoveNext())
        {
            if (table.HasExtraCells)
                table.RequireWholeRow();
            if (transformations.Count == MaxTransformations)
                throw table.Error($"there are more than {MaxTransformations:N0} transformations. Give single reactions to --reactions.");
            var written = table[change].ToString();
            try
            {
                transformations.Add(
                    new Transformation(table[name].IsEmpty ? written : table[name].ToString(), Transformation.ParseChange(written))
                );
            }
            catch (FormatException error)
            {
                throw table.Error($"{InputException.Quote(written)} is not a change: {error.Message}. Write it like H2O or NH3-O.");
            }
        }

        return transformations.Count > 0
            ? transformations
            : throw new InputException($"{file.Path} lists no transformations. Add rows such as \"hydration,H2O\".");
    }
}
