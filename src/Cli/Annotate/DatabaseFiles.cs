using Ionweave.Cli.Annotate.Parts;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;

namespace Ionweave.Cli.Annotate;

/// <summary>Reads the databases of a request, and says what was in them.</summary>
internal static class DatabaseFiles
{
    public static Database[] Read(AnnotateRequest request, JobFrame frame)
    {
        var flags = request.Part<DatabasePart>();
        var settings = flags.Columns with { Descriptors = request.Part<RetentionPart>().DescriptorColumns };
        return
        [
            .. (request.Databases.Length > 0 ? request.Databases.Select(InputFile.Open) : [DatabaseReader.BuiltIn()]).Select(
                (file, index) =>
                {
                    file.Settings = flags.Text;
                    return Read(file, request.Databases.Length > 1 ? $"db{index + 1}:" : "", settings, frame);
                }
            ),
        ];
    }

    private static Database Read(InputFile file, string rowIdPrefix, DatabaseSettings settings, JobFrame frame)
    {
        var database = frame.Inputs.ReadDatabase("database", file, rowIdPrefix, settings, AnnotateInputs.SkippedName);
        var line = $"{file.Path}: {Terminal.Count(database.Compounds.Count, "compound")}.";
        if (database.TimeUnit is var (unit, basis, _))
            line += $" Library times are in {TimeColumn.Name(unit)}, {basis}.";
        if (database.Reduced is [var example, ..])
        {
            line +=
                $" Reduced {Terminal.Count(database.Reduced.Count, "formula")} of a salt or ion to the neutral molecule, "
                + $"such as {InputException.Quote(example.Written)} to {example.Neutral}.";
        }

        frame.Terminal.Say(line);
        if (database.AbsentDescriptors.Length > 0)
            frame.Terminal.Warn($"{file.Path} lacks the descriptors {InputException.QuoteFirst(8, database.AbsentDescriptors)}.");
        return database;
    }
}
