using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;

namespace Ionweave.Cli.Jobs;

/// <summary>The files that a job has read, each with its role: the flag that named it, or the name of the argument.</summary>
internal sealed class InputLog(Terminal terminal)
{
    private readonly List<(string Role, InputSource Source)> sources = [];

    public IReadOnlyList<(string Role, InputSource Source)> Sources => sources;

    public T Read<T>(string role, string path, Func<InputFile, T> read) => Read(role, InputFile.Open(path), read);

    public T Read<T>(string role, InputFile file, Func<InputFile, T> read)
    {
        var content = read(file);
        file.Warnings.ForEach(terminal.Warn);
        Add(role, file.Source);
        if (content is FeatureFile { Companion: { } companion })
            Add("companion", companion);
        return content;
    }

    /// <param name="listedIn">The result that will list the rows that were skipped, if one does.</param>
    public Database ReadDatabase(
        string role,
        InputFile file,
        string rowIdPrefix = "",
        DatabaseSettings? settings = null,
        string? listedIn = null
    )
    {
        var database = Read(role, file, list => DatabaseReader.Read(list, rowIdPrefix, settings));
        if (database.Skipped is [var first, ..])
        {
            terminal.Warn(
                $"{file.Path}: skipped {Terminal.Count(database.Skipped.Count, "row")}, "
                    + $"the first on line {first.Line} because {first.Reason}."
                    + (listedIn is null ? "" : $" {listedIn} lists them all.")
            );
        }

        return database;
    }

    /// <summary>Null where no file was named.</summary>
    public IonType[]? ReadIons(string? path, Polarity polarity) =>
        path is null ? null : Read("adducts", path, file => AdductReader.Read(file, polarity));

    /// <summary>For a file that was streamed.</summary>
    public void Add(string role, InputSource source) => sources.Add((role, source));
}
