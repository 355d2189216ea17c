using Ionweave.Formats.Features;

namespace Ionweave.Formats.Databases;

/// <summary>Accounts for every column or tag of a database that has been read.</summary>
/// <param name="usesMass">Whether a neutral mass was needed, as it is only for an entry without a formula.</param>
internal sealed class DatabaseColumns(CompoundFields fields, bool usesMass)
{
    /// <summary>Several columns may serve one field: each record takes the best that it fills.</summary>
    public (string Role, string Name)[] Used { get; } =
    [
        .. fields
            .Columns.SelectMany(column => column.Value)
            .Where(use => usesMass || use.Field != Field.Mass)
            .OrderBy(use => (use.Field, use.Rank))
            .Select(use => (Role(use.Field), use.Name)),
    ];

    public string[] Unused => [.. fields.Columns.Select(column => column.Key).Except(Used.Select(column => column.Name))];

    /// <param name="hasTimes">Whether times were read, or the user has said where they are.</param>
    public void Report(InputFile file, bool hasTimes)
    {
        foreach (
            var (field, flag, name) in fields.Chosen.Where(choice =>
                choice.Name != FeatureSettings.NoColumn && !fields.WasMet(choice.Field)
            )
        )
        {
            file.Warnings.Add(
                $"{file.Path} has no column {InputException.Quote(name)} for {flag}, "
                    + $"so its compounds have no {field.ToString().ToLowerInvariant()} from it."
            );
        }

        if (!hasTimes && Array.FindAll(Unused, CompoundFields.IsLikeATime) is [_, ..] times)
        {
            file.Warnings.Add(
                $"{file.Path}: no times are read from {InputException.QuoteFirst(6, times)}. "
                    + "If one holds those of your method, name it with --db-rt-column."
            );
        }

        file.NoteUnused(Unused);
    }

    private static string Role(Field field) =>
        field switch
        {
            Field.Time => "rt",
            >= Field.FirstDescriptor => "descriptor",
            _ => field.ToString().ToLowerInvariant(),
        };
}
