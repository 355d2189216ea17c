using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;

namespace Ionweave.Formats;

/// <summary>Where an input came from, for <c>run.json</c> and for telling one job from another.</summary>
internal sealed record InputSource(string Path, long Bytes, string Sha256);

/// <summary>A file's content, unpacked if it was gzipped. All reading of input, and all guessing of encodings, happens here.</summary>
internal sealed class InputFile
{
    public const int MaxBytes = 1 << 30;

    private readonly ArraySegment<byte> content;
    private Encoding? encoding;

    public InputFile(string path, byte[] bytes)
    {
        Source = new InputSource(path, bytes.Length, Convert.ToHexStringLower(SHA256.HashData(bytes)));
        content = bytes is [0x1F, 0x8B, ..] ? Unpack(bytes) : bytes;
    }

    public InputSource Source { get; }

    public string Path => Source.Path;

    /// <summary>What the readers assumed or set aside, for the user to see.</summary>
    public List<string> Warnings { get; } = [];

    public static InputFile Open(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file in it.");
        try
        {
            using var file = File.OpenRead(path);
            if (file.CanSeek && file.Length > MaxBytes)
                throw TooLarge(path);
            if (!file.CanSeek)
                return new InputFile(path, [.. ReadToLimit(file, path)]);
            var bytes = new byte[file.Length];
            file.ReadExactly(bytes);
            return new InputFile(path, bytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{(path.Length > 0 ? path : "\"\"")}: there is no such file. Check its name and folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message} Check its permissions, and close any program that holds it.");
        }
    }

    /// <summary>False only if the text cannot hold this ASCII character.</summary>
    public bool MayContain(char ascii) => content.AsSpan().Contains((byte)ascii);

    public TextReader OpenText() =>
        new StreamReader(
            new MemoryStream(content.Array!, content.Offset, content.Count),
            encoding ??= DetectEncoding(),
            detectEncodingFromByteOrderMarks: true,
            1 << 16
        );

    private static InputException TooLarge(string path) =>
        new($"{path} holds more than the limit of {MaxBytes >> 30} GiB. Split it, or remove columns that are not needed.");

    private static ArraySegment<byte> ReadToLimit(Stream stream, string path)
    {
        var all = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            if (all.Length + count > MaxBytes)
                throw TooLarge(path);
            all.Write(buffer, 0, count);
        }

        return new ArraySegment<byte>(all.GetBuffer(), 0, (int)all.Length);
    }

    private ArraySegment<byte> Unpack(byte[] packed)
    {
        try
        {
            // A cut-off stream is noticed only under System.IO.Compression.UseStrictValidation, which the build sets.
            using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
            return ReadToLimit(gzip, Path);
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{Path} is a damaged or incomplete gzip file. Copy or download it again.");
        }
    }

    private Encoding DetectEncoding()
    {
        var bytes = content.AsSpan();
        switch (bytes)
        {
            case [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode;
            case [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]:
                throw new InputException($"{Path} is a workbook or an archive. Save the table as CSV or tab-separated text.");
        }

        if (bytes.Contains((byte)0))
            throw new InputException($"{Path} is not a text file, or is damaged. Export the table as CSV or tab-separated text.");
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8;
        Warnings.Add($"{Path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
