using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Databases;

/// <summary>Reads the databases that the user named, and says what was in them.</summary>
/// <param name="Paths">Empty for the built-in library.</param>
/// <param name="Given">The flags that override a guess, as they were typed.</param>
internal sealed record DatabaseFiles(string[] Paths, DatabaseSettings Columns, TextSettings Text, Setting[] Given)
{
    /// <param name="polarity">Null in a study of both modes.</param>
    public Database[] Read(Polarity? polarity, InputLog inputs) =>
        Paths.Length == 0
            ? [Read(DatabaseReader.BuiltIn(), "", polarity, inputs)]
            : [.. Paths.Select((path, index) => Read(InputFile.Open(path), Paths.Length > 1 ? $"db{index + 1}:" : "", polarity, inputs))];

    private Database Read(InputFile file, string rowIdPrefix, Polarity? polarity, InputLog inputs)
    {
        file.Settings = Text;
        var settings = Columns with { Polarity = polarity, TakesNamedIons = true };
        var database = inputs.ReadDatabase("database", file, rowIdPrefix, settings, AnnotationOutput.SkippedName);
        var line = $"{file.Path}: {Words.Count(database.Entries, "compound")}.";
        if (database.TimeUnit is var (unit, basis, _))
            line += $" Library times are in {TimeColumn.Name(unit)}, {basis}.";
        if (database.Reduced is [var example, ..])
        {
            line +=
                $" Reduced {Words.Count(database.Reduced.Count, "formula")} of a salt or ion to the neutral molecule, "
                + $"such as {InputException.Quote(example.Written)} to {example.Neutral}.";
        }

        inputs.Notices.Say(line);
        if (database.AbsentDescriptors.Length > 0)
            inputs.Notices.Warn($"{file.Path} lacks the descriptors {InputException.QuoteFirst(8, database.AbsentDescriptors)}.");
        return database;
    }
}
