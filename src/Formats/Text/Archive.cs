using System.IO.Compression;

namespace Ionweave.Formats.Text;

internal enum Packing
{
    None,
    Gzip,
    Zip,
    Workbook,
}

/// <summary>Tells packed files apart by their first bytes, and checks a zip file before any of it is unpacked.</summary>
internal static class Archive
{
    public static Packing PackingOf(Stream stored, string path)
    {
        Span<byte> magic = stackalloc byte[6];
        return magic[..stored.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false)] switch
        {
            [0x1F, 0x8B, ..] => Packing.Gzip,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Packing.Workbook,
            [(byte)'P', (byte)'K', 3, 4, ..] => OfZip(stored, path),
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41]
            or [0xFD, (byte)'7', (byte)'z', ..]
            or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..] => throw new InputException($"{path} is packed with neither gzip nor zip. Unpack it first."),
            _ => Packing.None,
        };
    }

    public static Stream OpenOnlyFile(ZipArchive archive, string path)
    {
        try
        {
            return Files(archive)[0].Open();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or IOException)
        {
            throw Damaged(path, "zip");
        }
    }

    public static InputException Damaged(string path, string container) =>
        new($"{path} is a damaged or incomplete {container} file. Copy or download it again.");

    private static Packing OfZip(Stream stored, string path)
    {
        try
        {
            stored.Position = 0;
            using var archive = new ZipArchive(stored, ZipArchiveMode.Read, leaveOpen: true);
            var files = Files(archive);
            CheckedStream.RequireWithinLimits(path, stored.Length, files.Sum(entry => Math.Clamp(entry.Length, 0, 1L << 40)));
            if (Array.Exists(files, entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)) && files.Length > 1)
            {
                SharedTexts.RequireWithinLimits(files, path, stored.Length);
                return Packing.Workbook;
            }

            if (files is [{ IsEncrypted: false }])
                return Packing.Zip;
            throw new InputException(
                Array.Exists(files, entry => entry.FullName == "mimetype") ? $"{path} is an OpenDocument file. Save it as xlsx or CSV."
                : files.Length == 1 ? $"{path} is locked with a password. Unpack it first."
                : $"{path} is an archive of {files.Length} files. Unpack it, and name the one to read."
            );
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException or IOException)
        {
            throw Damaged(path, "zip or xlsx");
        }
    }

    private static ZipArchiveEntry[] Files(ZipArchive archive) =>
        [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal))];
}
