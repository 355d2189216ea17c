using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;

namespace Ionweave.Formats;

/// <summary>The files that a job has read, each with its role: the flag that named it, or the name of the argument.</summary>
/// <param name="tasks">Null to read everything in this process.</param>
internal sealed class InputLog(INotices notices, IFileTasks? tasks = null)
{
    private readonly List<(string Role, InputSource Source)> sources = [];

    public INotices Notices => notices;

    public IFileTasks? Tasks => tasks;

    public IReadOnlyList<(string Role, InputSource Source)> Sources => sources;

    public T Read<T>(string role, string path, Func<InputFile, T> read) => Read(role, InputFile.Open(path), read);

    public T Read<T>(string role, InputFile file, Func<InputFile, T> read)
    {
        var content = read(file);
        file.Warnings.ForEach(notices.Warn);
        file.Notes.ForEach(notices.Say);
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
        var database = Read(role, file, list =>
            (tasks is null ? null : DatabaseParts.TryRead(list, rowIdPrefix, settings ?? new(), tasks))
            ?? DatabaseReader.Read(list, rowIdPrefix, settings)
        );
        if (database.Skipped is [var first, ..])
        {
            notices.Warn(
                $"{file.Path}: skipped {Words.Count(database.Skipped.Count, "row")}, "
                    + $"the first on line {first.Line} because {first.Reason}."
                    + (listedIn is null ? "" : $" {listedIn} lists them all.")
            );
        }

        return database;
    }

    /// <summary>Null where no file was named.</summary>
    public IonType[]? ReadIons(string? path, Polarity polarity) =>
        path is null ? null : Read("adducts", path, file => AdductReader.Read(file, polarity));

    /// <summary>For each of a study's modes, from one file; null where none was named.</summary>
    public IonType[][]? ReadIons(string? path, Polarity[] modes) =>
        path is null
            ? null
            : Read("adducts", path, file => Array.ConvertAll(modes, mode => AdductReader.Read(file, mode, modes.Length > 1)));

    /// <summary>For files that were added under a quick hash, and whose SHA-256 a task has since found.</summary>
    public void Replace(IEnumerable<InputSource> known)
    {
        var byPath = known.DistinctBy(source => source.Path).ToDictionary(source => source.Path);
        for (var i = 0; i < sources.Count; i++)
            sources[i] = (sources[i].Role, byPath.GetValueOrDefault(sources[i].Source.Path, sources[i].Source));
    }

    /// <summary>For a file that was streamed.</summary>
    public void Add(string role, InputSource source) => sources.Add((role, source));
}
