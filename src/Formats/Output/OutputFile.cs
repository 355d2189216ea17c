namespace Ionweave.Formats.Output;

/// <summary>A result that is one file, outside any <see cref="OutputFolder"/>.</summary>
internal static class OutputFile
{
    /// <summary>Writes aside first, so that the file is never seen half done.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        var partial = $"{path}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (var stream = File.Create(partial))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message} Choose another --out.");
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
