using System.Security.Cryptography;
using System.Text;

namespace Ionweave.Formats.Mrm;

/// <summary>Reads the files and folders of spectral libraries.</summary>
internal static class LibraryFiles
{
    public const string Role = "spectra";
    public const string Kinds = "MSP, MGF or MassBank records";

    public static LibraryReader Read(string[] paths, LibraryReader reader, InputLog inputs)
    {
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
                inputs.Add(Role, ReadFolder(path, Add));
            else if (!inputs.Read(Role, path, reader.TryAdd))
                throw new InputException($"{path} holds no spectra that Ionweave can read. Export the library as {Kinds}.");
        }

        if (reader.Pool.SpectrumCount > 0)
            return reader;
        throw reader.Skipped is [var first, ..]
            ? first.AsError(
                $"no spectrum can be used: {SkippedEntry.Summarise(reader.Skipped)}. "
                    + "Each needs a SMILES, a collision energy and an [M+H]+ or [M-H]- precursor."
            )
            : new InputException($"{paths[0]} holds no spectra. Name files or folders of {Kinds}.");

        void Add(InputFile file)
        {
            if (!reader.TryAdd(file))
                reader.Skipped.Add(new SkippedEntry(file.Path, 1, "", "", "", "a file without spectra"));
        }
    }

    /// <summary>MassBank keeps a file for each record, so a folder counts as one input, hashed over its files' hashes.</summary>
    public static InputSource ReadFolder(string folder, Action<InputFile> read)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var bytes = 0L;
        var visible = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.Hidden,
            MaxRecursionDepth = 8,
            IgnoreInaccessible = false,
        };
        foreach (var path in Directory.EnumerateFiles(folder, "*", visible).Where(IsLibraryName).Order(StringComparer.Ordinal))
        {
            var file = InputFile.Open(path);
            read(file);
            hash.AppendData(Encoding.ASCII.GetBytes(file.Source.Sha256));
            bytes += file.Source.Bytes;
        }

        return new InputSource(folder, bytes, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    private static bool IsLibraryName(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".GZ" => IsLibraryName(Path.GetFileNameWithoutExtension(path)),
            var extension => extension is ".MSP" or ".MGF" or ".TXT",
        };
}
