namespace Ionweave.Formats.Text;

/// <summary>An input's unpacked bytes, held to the limits as they pass. Every failure becomes an <see cref="InputException"/>.</summary>
/// <param name="storedBytes">How much of the file has been used so far, so that excess shows early in a large file too.</param>
internal sealed class CheckedStream(Stream content, string path, Func<long> storedBytes) : Stream
{
    public const long MaxBytes = 64L << 30;
    public const int MaxLineCharacters = 8_000_000;

    // Real tables and XML pack 3 to 30 times; a file made to exhaust its reader packs 1,000 times.
    public const int MaxExpansion = 200;
    public const int AlwaysAllowedBytes = 64 << 20;

    private long position,
        lineStart;
    private int lineFeeds;

    /// <summary>Disposed of with the stream.</summary>
    public IDisposable? Owner { get; init; }

    public required string Container { get; init; }

    /// <summary>0 for content that is not lines of text.</summary>
    public int BytesPerCharacter { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public static InputException TooLarge(string path) =>
        new($"{path} holds more than the limit of {MaxBytes >> 30} GiB. Split it, or remove what is not needed.");

    public static InputException LineTooLong(string path, int line) =>
        InputException.At(
            path,
            line,
            $"the row is longer than the limit of {MaxLineCharacters:N0} characters. Look for a quote that is not closed."
        );

    public static void RequireBoundedExpansion(string path, long storedBytes, long unpackedBytes)
    {
        if (unpackedBytes > Math.Max(AlwaysAllowedBytes, storedBytes * MaxExpansion))
        {
            throw new InputException(
                $"{path} unpacks to more than the limit of {MaxExpansion} times its size. If it is sound, unpack it or save it as CSV."
            );
        }
    }

    public static void RequireWithinLimits(string path, long storedBytes, long unpackedBytes)
    {
        RequireBoundedExpansion(path, storedBytes, unpackedBytes);
        if (unpackedBytes > MaxBytes)
            throw TooLarge(path);
    }

    /// <summary>Reads on while the content expands past the limit, so that it is refused before any of it has been parsed.</summary>
    public void Probe()
    {
        const int Glimpse = 4 << 20;
        var buffer = new byte[1 << 16];
        while (position < Glimpse || position > storedBytes() * MaxExpansion)
        {
            if (Read(buffer) == 0)
                return;
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = content.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw Archive.Damaged(path, Container);
        }
        catch (IOException error)
        {
            throw InputException.Unreadable(path, error);
        }

        if (BytesPerCharacter > 0)
            CheckText(buffer[..count]);
        position += count;
        RequireWithinLimits(path, storedBytes(), position);
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            content.Dispose();
            Owner?.Dispose();
        }

        base.Dispose(disposing);
    }

    private void CheckText(ReadOnlySpan<byte> bytes)
    {
        if (BytesPerCharacter == 1 && bytes.Contains((byte)0))
            throw new InputException($"{path} is not a text file, or is damaged. Export it again as CSV, tab-separated text or xlsx.");
        var lastBreak = bytes.LastIndexOfAny((byte)'\n', (byte)'\r');
        var lineEnd = position + (lastBreak < 0 ? bytes.Length : bytes.IndexOfAny((byte)'\n', (byte)'\r'));
        if (lineEnd - lineStart > (long)MaxLineCharacters * BytesPerCharacter)
            throw LineTooLong(path, lineFeeds + 1);
        if (lastBreak >= 0)
            lineStart = position + lastBreak + 1;
        lineFeeds += bytes.Count((byte)'\n');
    }
}
