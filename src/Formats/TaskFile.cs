using System.Runtime.ExceptionServices;

namespace Ionweave.Formats;

/// <summary>
/// A file as a task's input, alone, in an array or in an <c>InputSet</c>. Only this description is encoded. The engine connects it to
/// the content wherever the task runs, so a task reads through <see cref="Open"/> or <see cref="Read"/>, and never by a path.
/// </summary>
/// <param name="Path">As the user gave it, for messages.</param>
/// <param name="FullPath">On the coordinator; empty for content that only its memory holds.</param>
/// <param name="Hash">A <see cref="ContentHash"/> of the stored bytes.</param>
internal sealed record TaskFile(string Path, string FullPath, long Bytes, string Hash)
{
    private Func<Stream>? Content { get; init; }

    /// <summary>Hashes a file. A pipe can be read only once, so it is kept in memory.</summary>
    public static TaskFile Of(string path, HashKind kind = HashKind.Sha256)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file in it.");
        return InputFile.Guard(path, () =>
        {
            using var file = InputFile.OpenShared(path, bufferBytes: 0);
            if (!file.CanSeek)
                return Of(path, InputFile.ReadToLimit(file, path), kind);
            var stamp = FileStamp.Of(file);
            var fullPath = System.IO.Path.GetFullPath(path);
            var hash = ContentHash.Of(file, kind, CancellationToken.None);
            return new TaskFile(path, fullPath, stamp.Bytes, hash) { Content = () => Reopen(path, fullPath, stamp) };
        });
    }

    public static TaskFile Of(string name, ArraySegment<byte> bytes, HashKind kind = HashKind.Sha256) =>
        new(name, "", bytes.Count, ContentHash.Of(View(bytes), kind, CancellationToken.None)) { Content = () => View(bytes) };

    /// <summary>On all threads. Of several faults, the first in the given order is thrown.</summary>
    public static TaskFile[] OfAll(IReadOnlyList<string> paths, HashKind kind = HashKind.Sha256)
    {
        var files = new TaskFile[paths.Count];
        var faults = new InputException?[paths.Count];
        Parallel.For(0, paths.Count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            try
            {
                files[i] = Of(paths[i], kind);
            }
            catch (InputException fault)
            {
                faults[i] = fault;
            }
        });
        if (Array.Find(faults, fault => fault is not null) is { } first)
            ExceptionDispatchInfo.Throw(first);
        return files;
    }

    /// <summary>The files that one part of a task's input holds.</summary>
    public static TaskFile[] In(object part) => part is TaskFile file ? [file] : part as TaskFile[] ?? [];

    public static InputException Changed(string path) =>
        new($"{path} changed while the job was running. Wait until it is complete, and run the same command again.");

    /// <summary>For a file that was hashed with SHA-256.</summary>
    public InputSource Source() =>
        ContentHash.KindOf(Hash) == HashKind.Sha256
            ? new InputSource(Path, Bytes, Hash)
            : throw new InvalidOperationException($"The SHA-256 of {Path} is not known.");

    /// <summary>The same file, with its content from elsewhere.</summary>
    public TaskFile From(Func<Stream> content) => this with { Content = content };

    /// <summary>The stored bytes. The stream can seek.</summary>
    public Stream Open() => Content?.Invoke() ?? throw new InvalidOperationException($"{Path} is not one of the task's inputs.");

    /// <summary>For the readers of tables and databases.</summary>
    public InputFile Read() => InputFile.Open(this);

    private static MemoryStream View(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    private static FileStream Reopen(string path, string fullPath, FileStamp stamp)
    {
        var file = InputFile.Guard(path, () => InputFile.OpenShared(fullPath));
        if (FileStamp.Of(file) == stamp)
            return file;
        file.Dispose();
        throw Changed(path);
    }
}

/// <summary>Shows that a file is still the one that was hashed.</summary>
internal readonly record struct FileStamp(long Bytes, DateTime Written)
{
    public static FileStamp Of(FileStream file) => new(file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
}

/// <summary>A table needs another file from its folder, which a task cannot see. The coordinator reads such a table itself.</summary>
internal sealed class CompanionNeededException(string path) : Exception($"{path} needs a file that is not one of the task's inputs.");
