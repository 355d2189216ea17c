using System.Collections.Concurrent;
using Ionweave.Formats;
using Ionweave.Messages.Networking;

namespace Ionweave.SamplerNode;

/// <summary>
/// The one folder in which a sampler may read a job's files itself. It may be mounted elsewhere than on the coordinator, so a file
/// is sought under each ending of its path, and taken only if its hash is right. Nothing outside is opened, whatever links lead there.
/// </summary>
internal sealed class DataRoot
{
    private const int MaxLinks = 40;
    private const int MaxRemembered = 1 << 14;

    private readonly string root;
    private readonly EventLog log;
    private readonly ConcurrentDictionary<(string Path, FileStamp Stamp, HashKind Kind), string> hashes = new();

    public DataRoot(string folder, EventLog log)
    {
        this.log = log;
        root =
            Directory.Exists(folder) && Resolve(Path.Combine(Environment.CurrentDirectory, folder)) is { } real
                ? Path.TrimEndingDirectorySeparator(real)
                : throw new InputException(
                    $"--data-root {InputException.Quote(folder)} is not a folder. Name the one that holds the data."
                );
    }

    /// <summary>The file's content, or null if it must come from the coordinator.</summary>
    public Stream? TryOpen(TaskFile file, CancellationToken cancellation)
    {
        var names = file.FullPath.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        for (var first = 0; first < names.Length && file.Bytes > 0; first++)
        {
            try
            {
                // The length also keeps out pipes and devices, which have none and might never open.
                if (
                    Resolve(Path.Join([root, .. names[first..]])) is { } path
                    && IsInside(path)
                    && new FileInfo(path) is { Exists: true } found
                    && found.Length == file.Bytes
                    && OpenIfSame(path, file.Hash, cancellation) is { } content
                )
                {
                    return content;
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
            {
                // What this node may not read, the coordinator sends.
            }
        }

        return null;
    }

    public void NoteAbsent(TaskFile file)
    {
        if (file.FullPath.Length > 0)
            log("info", "fetching", $"{root} holds no readable, identical copy of {file.FullPath}, so it comes from the coordinator.");
    }

    /// <summary>The path with every link followed, in its folders too; null for a loop of links.</summary>
    private static string? Resolve(string path)
    {
        var real = Path.GetPathRoot(path)!;
        var ahead = new Stack<string>();
        Push(path[real.Length..]);
        var links = 0;
        while (ahead.TryPop(out var name))
        {
            var next = Path.GetFullPath(Path.Join(real, name));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            if (++links > MaxLinks)
                return null;
            var start = Path.GetPathRoot(target) ?? "";
            real = start.Length > 0 ? start : real;
            Push(target[start.Length..]);
        }

        return real;

        void Push(string relative)
        {
            char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
            foreach (var name in Enumerable.Reverse(relative.Split(separators, StringSplitOptions.RemoveEmptyEntries)))
                ahead.Push(name);
        }
    }

    private bool IsInside(string path) =>
        path.StartsWith(Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private FileStream? OpenIfSame(string path, string hash, CancellationToken cancellation)
    {
        var content = InputFile.OpenShared(path);
        var isSame = false;
        try
        {
            // A link may have taken a folder's place since the path was resolved. Linux can say what was opened.
            if (new FileInfo($"/proc/self/fd/{content.SafeFileHandle.DangerousGetHandle()}").LinkTarget is { } opened && !IsInside(opened))
                return null;
            if (hashes.Count > MaxRemembered)
                hashes.Clear();
            var key = (path, FileStamp.Of(content), ContentHash.KindOf(hash));
            isSame = hashes.GetOrAdd(key, known => ContentHash.Of(content, known.Kind, cancellation)) == hash;
            content.Position = 0;
            return isSame ? content : null;
        }
        finally
        {
            if (!isSame)
                content.Dispose();
        }
    }
}
