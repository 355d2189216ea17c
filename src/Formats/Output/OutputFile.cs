using System.Text;

namespace Ionweave.Formats.Output;

/// <summary>Writes single files, so that they are on the disk before anything relies on them.</summary>
internal static class OutputFile
{
    public static void Write(string path, Action<Stream> write)
    {
        using var stream = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    public static void WriteLines(string path, string[] lines) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + '\n')))));

    /// <summary>For a result outside any <see cref="OutputFolder"/>. It is written aside, and never seen half done.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        var partial = $"{path}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            Write(partial, write);
            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message.TrimEnd('.')}. Choose another --out.");
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
