namespace Ionweave.Formats.Output;

/// <summary>
/// The folder that one job owns. A hidden subfolder holds the job's fingerprint, its checkpoints, and its files until
/// all are complete, so that no half-written table is ever in view.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string WorkName = ".ionweave";
    private const string JobName = "job";
    private const string JobHeader = "ionweave job 2";

    private readonly string path;
    private readonly string work;
    private readonly FileStream lockFile;
    private readonly bool isNew;

    private OutputFolder(string path, string work)
    {
        this.path = path;
        this.work = work;
        isNew = !Directory.Exists(path);
        Directory.CreateDirectory(work);
        try
        {
            lockFile = new FileStream(Path.Combine(work, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(Path.Combine(work, "lock")))
        {
            throw new InputException($"{path} is in use by a job that is still running. Wait for it, or choose another --out.");
        }
    }

    /// <summary>As the user gave it.</summary>
    public string Location => path;

    public string Checkpoints => Path.Combine(work, "tasks");

    /// <summary>What to tell the user of an earlier release's work that is done again, if there was any.</summary>
    public string? Notice { get; private set; }

    /// <summary>A job that was refused after it had claimed the folder left nothing to keep.</summary>
    private bool IsEmpty =>
        !Directory.Exists(Checkpoints) && Directory.EnumerateFileSystemEntries(path).All(entry => Path.GetFileName(entry) == WorkName);

    /// <param name="job">The lines of its <see cref="JobDescription"/>.</param>
    /// <param name="ownFiles">The names of every file that such a job may write.</param>
    /// <param name="overwrite">Whether to replace another job of ours. Other files are never touched.</param>
    /// <param name="lastFiles">The paths that all exist once the job is finished.</param>
    public static OutputFolder Claim(string path, string[] job, string[] ownFiles, bool overwrite, params string[] lastFiles)
    {
        if (path.Length == 0 || File.Exists(path))
            throw new InputException($"--out \"{path}\" is not a folder. Name a new or empty one.");
        try
        {
            var work = Path.Combine(path, WorkName);
            var isOurs = File.Exists(Path.Combine(work, JobName));
            var entries = isOurs || !Directory.Exists(path) ? [] : Directory.EnumerateFileSystemEntries(path).Select(Path.GetFileName);
            if (entries.FirstOrDefault(name => name is not (WorkName or ".DS_Store" or "Thumbs.db" or "lost+found")) is { } other)
                throw new InputException($"{path} already holds other files, such as {other}. Choose a new or empty folder for --out.");

            var folder = new OutputFolder(path, work);
            try
            {
                folder.Adopt(job, ownFiles, overwrite, isFinished: Array.TrueForAll(lastFiles, File.Exists));
                return folder;
            }
            catch
            {
                folder.Dispose();
                throw;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message} Choose another --out.");
        }
    }

    /// <summary>Writes the files aside, several at once, then moves them into place.</summary>
    /// <param name="files">The last is begun first, which suits a report that follows its tables and takes longest.</param>
    /// <param name="record">Written and moved after the others, so that it can tell of them.</param>
    public void Publish((string Name, Action<Stream> Write)[] files, (string Name, Action<Stream> Write)? record = null)
    {
        var names = Array.ConvertAll(record is { } last ? [.. files, last] : files, file => file.Name);
        try
        {
            var writing = new Task[files.Length];
            for (var i = files.Length - 1; i >= 0; i--)
            {
                var (name, write) = files[i];
                writing[i] = Task.Run(() => WriteAside(name, write));
            }

            Task.WhenAll(writing).GetAwaiter().GetResult();
            if (record is var (recordName, writeRecord))
                WriteAside(recordName, writeRecord);
            foreach (var name in names)
                File.Move(Partial(name), Path.Combine(path, name), overwrite: true);
        }
        finally
        {
            foreach (var name in names)
                File.Delete(Partial(name));
        }
    }

    public void DeleteCheckpoints()
    {
        if (Directory.Exists(Checkpoints))
            Directory.Delete(Checkpoints, recursive: true);
    }

    public void Dispose()
    {
        lockFile.Dispose();
        if (isNew && Directory.Exists(path) && IsEmpty)
            Directory.Delete(path, recursive: true);
    }

    private void WriteAside(string name, Action<Stream> write)
    {
        using var stream = new FileStream(Partial(name), FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    private string Partial(string name) => Path.Combine(work, name + ".partial");

    private void Adopt(string[] job, string[] ownFiles, bool overwrite, bool isFinished)
    {
        var jobPath = Path.Combine(work, JobName);
        if (File.Exists(jobPath) && !IsEmpty)
        {
            var stored = new JobDescription(File.ReadAllLines(jobPath));
            var wanted = new JobDescription(job);
            if (stored.Release > wanted.Release)
                throw new InputException($"{path} is from Ionweave {stored.Release}, a later release. Use that, or choose another --out.");

            var changed = wanted.Differences(stored);
            if (changed.Length == 0 && stored.Release == wanted.Release)
                return;
            if (changed.Contains("command"))
                throw new InputException($"{path} holds the results of another command. Choose another --out.");
            if (!overwrite && changed.Length > 0)
            {
                throw new InputException(
                    $"{path} holds another job, which differs in {string.Join(", ", changed)}. "
                        + "Choose another --out, or pass --overwrite to replace it."
                );
            }

            if (!overwrite && isFinished)
                throw new ResultsKeptException($"{path} keeps its results from Ionweave {stored.Release}. Pass --overwrite to recompute.");
            if (!overwrite)
                Notice = $"Ionweave {stored.Release} began this job. Its checkpoints do not fit {wanted.Release}, so they are recomputed.";
            foreach (var name in ownFiles)
                File.Delete(Path.Combine(path, name));
        }

        DeleteCheckpoints();
        File.WriteAllLines(Partial(JobName), [JobHeader, .. job]);
        File.Move(Partial(JobName), jobPath, overwrite: true);
    }
}
