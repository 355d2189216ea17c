namespace Ionweave.Formats.Output;

/// <summary>
/// The folder that one job owns. A hidden subfolder holds the job's fingerprint, its checkpoints, and its files until all are
/// complete. Results that are there stay as they are until <see cref="Publish"/>, and so does the record of their job.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>Ends the name of a checkpoint that is keyed by its own inputs, and so holds for any job.</summary>
    public const string KeyedSuffix = ".file.task";

    private const string WorkName = ".ionweave";
    private const string JobName = "job";
    private const string JobHeader = "ionweave job 2";

    private readonly string path;
    private readonly string work;
    private readonly string[] ownFiles;
    private readonly ResultSwap swap;
    private readonly FileStream lockFile;
    private readonly bool isNew;

    /// <summary>Makes the checkpoints this job's. It waits for the first work, so that a refused job changes nothing.</summary>
    private Action? begin;

    private OutputFolder(string path, string work, string[] ownFiles)
    {
        this.path = path;
        this.work = work;
        this.ownFiles = ownFiles;
        swap = new ResultSwap(path, work);
        isNew = !Directory.Exists(path);
        Directory.CreateDirectory(work);
        try
        {
            lockFile = new FileStream(Path.Combine(work, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (IsLockedByAnother(error))
        {
            throw new InputException($"{path} is in use by a job that is still running. Wait for it, or choose another --out.");
        }
    }

    /// <summary>As the user gave it.</summary>
    public string Location => path;

    /// <summary>What to tell the user of an earlier release's work that is done again, if there was any.</summary>
    public string? Notice { get; private set; }

    private string Checkpoints => Path.Combine(work, "tasks");

    private string JobPath => Path.Combine(work, JobName);

    /// <summary>The record of a job that is to replace the results, and meanwhile owns the checkpoints.</summary>
    private string NextJobPath => Path.Combine(work, "next-job");

    private bool HasFiles => Directory.EnumerateFileSystemEntries(path).Any(entry => Path.GetFileName(entry) != WorkName);

    /// <summary>A job that was refused after it had claimed the folder left nothing to keep.</summary>
    private bool IsEmpty => !Directory.Exists(Checkpoints) && !HasFiles;

    /// <summary>Whether the stored job has no results, because a task found bad input.</summary>
    private bool AwaitsMending => File.Exists(RefusedPath) && !HasFiles;

    private string RefusedPath => Path.Combine(work, "refused");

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

            var folder = new OutputFolder(path, work, ownFiles);
            try
            {
                folder.FinishSwap();
                folder.Adopt(job, overwrite, isFinished: Array.TrueForAll(lastFiles, File.Exists));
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
            throw new InputException($"{path} cannot be written: {error.Message.TrimEnd('.')}. Choose another --out.");
        }
    }

    /// <summary>The folder of this job's checkpoints, cleared of those that hold only for another job.</summary>
    public string OpenCheckpoints()
    {
        begin?.Invoke();
        File.Delete(RefusedPath);
        begin = null;
        return Checkpoints;
    }

    /// <summary>Writes the files aside, several at once, and then puts them in the place of the earlier results.</summary>
    /// <param name="files">The last is begun first, which suits a report that follows its tables and takes longest.</param>
    /// <param name="record">Written and moved after the others, so that it can tell of them.</param>
    /// <param name="publishElsewhere">Called once the files are written. If it fails, they are not published either.</param>
    public void Publish(
        (string Name, Action<Stream> Write)[] files,
        (string Name, Action<Stream> Write)? record = null,
        Action? publishElsewhere = null
    )
    {
        OpenCheckpoints();
        var names = Array.ConvertAll(record is { } last ? [.. files, last] : files, file => file.Name);
        try
        {
            ResultSwap.Remove(swap.Draft);
            Directory.CreateDirectory(swap.Draft);
            var writing = new Task[files.Length];
            for (var i = files.Length - 1; i >= 0; i--)
            {
                var (name, write) = files[i];
                writing[i] = Task.Run(() => OutputFile.Write(Path.Combine(swap.Draft, name), write));
            }

            Task.WhenAll(writing).GetAwaiter().GetResult();
            if (record is var (recordName, writeRecord))
                OutputFile.Write(Path.Combine(swap.Draft, recordName), writeRecord);
            publishElsewhere?.Invoke();
            swap.Commit(names, ownFiles.Except(names).Where(name => File.Exists(Path.Combine(path, name))));
        }
        finally
        {
            ResultSwap.Remove(swap.Draft);
        }

        FinishSwap();
    }

    /// <summary>Lets the job whose input was mended take this one's place, and its keyed checkpoints, without <c>--overwrite</c>.</summary>
    public void NoteRefusal() => File.WriteAllBytes(RefusedPath, []);

    public void DeleteCheckpoints() => ResultSwap.Remove(Checkpoints);

    public void Dispose()
    {
        lockFile.Dispose();
        if (isNew && Directory.Exists(path) && IsEmpty)
            Directory.Delete(path, recursive: true);
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, and Windows's sharing and lock violations.</summary>
    private static bool IsLockedByAnother(IOException error) =>
        OperatingSystem.IsWindows() ? (error.HResult & 0xFFFF) is 32 or 33 : error.HResult == (OperatingSystem.IsLinux() ? 11 : 35);

    private void KeepKeyedCheckpoints()
    {
        var files = Directory.Exists(Checkpoints) ? Directory.GetFiles(Checkpoints) : [];
        var others = Array.FindAll(files, file => !file.EndsWith(KeyedSuffix, StringComparison.Ordinal));
        if (others.Length == files.Length)
            DeleteCheckpoints();
        else
            Array.ForEach(others, File.Delete);
    }

    private void FinishSwap()
    {
        foreach (var step in swap.Steps(RecordNextJob))
            step();

        void RecordNextJob()
        {
            if (File.Exists(NextJobPath))
                File.Move(NextJobPath, JobPath, overwrite: true);
        }
    }

    private void Adopt(string[] job, bool overwrite, bool isFinished)
    {
        var wanted = new JobDescription(job);
        var isStored = File.Exists(JobPath) && !IsEmpty;
        var isSame = isStored && Admit(wanted, overwrite, isFinished);
        var ownsCheckpoints = File.Exists(NextJobPath) ? !isSame && wanted.IsSame(new(File.ReadAllLines(NextJobPath))) : isSame;
        if (ownsCheckpoints)
            return;
        begin = () =>
        {
            KeepKeyedCheckpoints();
            File.Delete(NextJobPath);
            var partial = $"{JobPath}.partial";
            OutputFile.WriteLines(partial, [JobHeader, .. job]);
            File.Move(partial, isStored && !isSame && HasFiles ? NextJobPath : JobPath, overwrite: true);
        };
    }

    /// <summary>Refuses a job that may not take the stored one's place.</summary>
    /// <returns>Whether it is the stored job itself, under the same release.</returns>
    private bool Admit(JobDescription wanted, bool overwrite, bool isFinished)
    {
        var text = File.ReadAllText(JobPath);
        var stored = new JobDescription(text.Split('\n'));
        var isWhole = text.EndsWith('\n');
        if (isWhole && stored.Release > wanted.Release)
            throw new InputException($"{path} is from Ionweave {stored.Release}, a later release. Use that, or choose another --out.");
        if (!isWhole || !stored.HasCommand)
        {
            if (overwrite)
                return false;
            throw new InputException(
                $"{JobPath} is damaged, so the job in {path} is unknown. Pass --overwrite to start afresh, or choose another --out."
            );
        }

        if (wanted.IsSame(stored))
            return true;
        var changed = wanted.Differences(stored);
        if (changed.Contains("command"))
            throw new InputException($"{path} holds the results of another command. Choose another --out.");
        if (overwrite || (changed.Length > 0 && AwaitsMending))
            return false;
        if (changed.Length > 0)
        {
            throw new InputException(
                $"{path} holds another job, which differs in {string.Join(", ", changed)}. "
                    + "Choose another --out, or pass --overwrite to replace it."
            );
        }

        if (isFinished)
            throw new ResultsKeptException($"{path} keeps its results from Ionweave {stored.Release}. Pass --overwrite to recompute.");
        Notice = $"Ionweave {stored.Release} began this job. Its checkpoints do not fit {wanted.Release}, so they are recomputed.";
        return false;
    }
}
