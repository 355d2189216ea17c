using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using Ionweave.Formats.Text;

namespace Ionweave.Formats;

/// <summary>Where an input came from, for <c>run.json</c> and for telling one job from another.</summary>
internal sealed record InputSource(string Path, long Bytes, string Sha256);

/// <summary>
/// A file's content, as often as it is asked for. It is unpacked on the way if it was gzipped or zipped, and never held whole
/// unless it is small or a pipe. All reading of input, and all guessing of encodings, happens here.
/// </summary>
internal sealed class InputFile
{
    public const int MaxPipedBytes = 1 << 30;

    private const int HeldBytes = 8 << 20;
    private const int SniffedBytes = 1 << 16;

    private readonly ArraySegment<byte>? held;
    private readonly TaskFile? ofTask;
    private readonly long length;
    private readonly Packing packing;
    private readonly byte[] first;
    private InputSource? source;
    private string? start;
    private bool isLegacyText;

    public InputFile(string path, byte[] bytes)
        : this(path, bytes, bytes.Length) { }

    private InputFile(string path, ArraySegment<byte>? held, long length, TaskFile? ofTask = null)
    {
        Path = path;
        this.ofTask = ofTask;
        this.held = held;
        this.length = length;
        if (length > CheckedStream.MaxBytes)
            throw CheckedStream.TooLarge(path);
        using (var stored = OpenStored())
            packing = Archive.PackingOf(stored, path);
        using var content = OpenChecked(isText: false);
        first = new byte[packing == Packing.None ? Math.Min(length, SniffedBytes) : SniffedBytes];
        Array.Resize(ref first, content.ReadAtLeast(first, first.Length, throwOnEndOfStream: false));
        if (packing == Packing.Gzip)
            content.Probe();
    }

    public string Path { get; }

    /// <summary>Hashes the file when first asked.</summary>
    public InputSource Source => source ??= Hash();

    /// <summary>What the readers assumed or set aside, for the user to see.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>What the user should know of the reading, though it gives no cause for doubt.</summary>
    public List<string> Notes { get; } = [];

    public long StoredBytes => length;

    /// <summary>The user's word on how the file was saved.</summary>
    public TextSettings Settings { get; set; } = new();

    public bool IsWorkbook => packing == Packing.Workbook;

    /// <summary>Whether it is text in which any line can be decoded without those before it.</summary>
    public bool IsUtf8OrWestern => !IsWorkbook && (Encodings.MarkedBy(first) ?? Settings.Encoding) is null or UTF8Encoding;

    /// <summary>The first 64 KiB as text, by which a format is recognised.</summary>
    public string Start => start ??= (Encodings.MarkedBy(first) ?? Encoding.UTF8).GetString(first).TrimStart('\uFEFF');

    public static InputFile Open(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file in it.");
        return Guard(path, () =>
        {
            using var file = OpenShared(path);
            if (file.CanSeek && file.Length > HeldBytes)
                return new InputFile(path, null, file.Length);
            var bytes = ReadToLimit(file, path);
            return new InputFile(path, bytes, bytes.Count);
        });
    }

    public static InputFile Open(TaskFile file)
    {
        if (file.Bytes > HeldBytes)
            return new InputFile(file.Path, null, file.Bytes, file);
        var bytes = new byte[file.Bytes];
        using var content = file.Open();
        Guard(file.Path, () => content.ReadAtLeast(bytes, bytes.Length));
        return new InputFile(file.Path, bytes, bytes.Length, file);
    }

    /// <summary>Call before looking for, or opening, another file on this one's behalf.</summary>
    public void RequireFolder()
    {
        if (ofTask is not null)
            throw new CompanionNeededException(Path);
    }

    public void NoteUnused(string[] columns)
    {
        const int MaxShown = 12;
        if (columns.Length > 0)
        {
            var rest = columns.Length > MaxShown ? " (ionweave inspect lists them all)" : "";
            Notes.Add($"{Path}: these columns are not used: {InputException.QuoteFirst(MaxShown, columns)}{rest}.");
        }
    }

    /// <summary>The unpacked bytes. Damage and excess throw <see cref="InputException"/> as they are read.</summary>
    public Stream OpenBytes() => OpenChecked(isText: false);

    /// <summary>Text whose lines are of bounded length.</summary>
    public TextReader OpenText()
    {
        if (IsWorkbook)
            throw new InputException($"{Path} is a workbook. Save it as text.");
        return Decode(OpenChecked(isText: true), Encodings.MarkedBy(first) ?? Settings.Encoding);
    }

    /// <summary>Text in the encoding that it declares. XML may be one long line.</summary>
    public TextReader OpenMarkup() => Decode(OpenBytes(), Encodings.MarkedBy(first) ?? Settings.Encoding ?? Encodings.DeclaredByXml(first));

    /// <summary>The bytes as they are stored. The stream can seek.</summary>
    public Stream OpenStored() =>
        held is { } bytes
            ? new MemoryStream(bytes.Array!, 0, bytes.Count, writable: false)
            : ofTask?.Open() ?? Guard(Path, () => OpenShared(Path));

    // Excel keeps an open file locked against anyone who would not let it write.
    public static FileStream OpenShared(string path, int bufferBytes = 1 << 16) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferBytes, FileOptions.SequentialScan);

    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{(path.Length > 0 ? path : "\"\"")}: there is no such file. Check its name and folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw InputException.Unreadable(path, error);
        }
    }

    public static ArraySegment<byte> ReadToLimit(FileStream stream, string path)
    {
        var all = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            if (all.Length + count > MaxPipedBytes)
                throw new InputException($"{path} is a pipe with more than the limit of {MaxPipedBytes >> 30} GiB. Save it as a file.");
            all.Write(buffer, 0, count);
        }

        return new ArraySegment<byte>(all.GetBuffer(), 0, (int)all.Length);
    }

    private InputSource Hash()
    {
        if (ofTask is not null && ContentHash.KindOf(ofTask.Hash) == HashKind.Sha256)
            return ofTask.Source();
        using var stored = OpenStored();
        return new InputSource(Path, length, Convert.ToHexStringLower(Guard(Path, () => SHA256.HashData(stored))));
    }

    private CheckedStream OpenChecked(bool isText)
    {
        var stored = OpenStored();
        var archive = packing == Packing.Zip ? new ZipArchive(stored) : null;

        // A cut-off gzip stream is noticed only under System.IO.Compression.UseStrictValidation, which the build sets.
        var content =
            archive is not null ? Archive.OpenOnlyFile(archive, Path)
            : packing == Packing.Gzip ? new GZipStream(stored, CompressionMode.Decompress)
            : stored;
        return new CheckedStream(content, Path, () => packing == Packing.Gzip ? stored.Position : length)
        {
            Owner = archive,
            Container = packing == Packing.Zip ? "zip" : "gzip",
            BytesPerCharacter = !isText ? 0 : (Encodings.MarkedBy(first) ?? Settings.Encoding)?.GetByteCount("a") ?? 1,
        };
    }

    private StreamReader Decode(Stream bytes, Encoding? known) =>
        new(
            bytes,
            known is null or UTF8Encoding ? Encodings.Utf8OrWestern(WarnOfLegacyText) : known,
            true,
            (int)Math.Clamp(length, 1024, 1 << 15)
        );

    private void WarnOfLegacyText()
    {
        if (!isLegacyText)
            Warnings.Add($"{Path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8 or set --encoding.");
        isLegacyText = true;
    }
}
