using Ionweave.Formats;

namespace Ionweave.Messages.Wire;

/// <summary>
/// A file of the coordinator's, as a task on a sampler reads it. It holds the chunk in use and the next, and nothing goes to disk,
/// so a file may be of any size and leaves nothing behind. Reading blocks, which suits the task's own thread.
/// </summary>
/// <param name="fetch">Fills a chunk from an offset on.</param>
internal sealed class RemoteFile(TaskFile file, Func<long, Memory<byte>, CancellationToken, Task> fetch, CancellationToken cancellation)
    : Stream
{
    private readonly CancellationTokenSource open = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly ContentHash hash = new(ContentHash.KindOf(file.Hash));
    private (long Offset, byte[] Bytes) current = (0, []);
    private (long Offset, Task<byte[]> Bytes)? ahead;
    private long hashedBytes;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Bytes;

    public override long Position { get; set; }

    /// <summary>The coordinator's side. A file that can no longer be read is the user's to mend, so the task is told why.</summary>
    public static void Serve(TaskFile file, long offset, Span<byte> chunk)
    {
        try
        {
            using var content = file.Open();
            content.Position = offset;
            content.ReadExactly(chunk);
        }
        catch (IOException error)
        {
            throw InputException.Unreadable(file.Path, error);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
            return 0;
        if (Position < current.Offset || Position >= current.Offset + current.Bytes.Length)
            Load(Position - (Position % ChunkRequest.MaxBytes));
        var rest = current.Bytes.AsSpan((int)(Position - current.Offset));
        var count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position =
            offset
            + (
                origin == SeekOrigin.Begin ? 0
                : origin == SeekOrigin.Current ? Position
                : Length
            );

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && !open.IsCancellationRequested)
            open.Cancel();
        open.Dispose();
        hash.Dispose();
        base.Dispose(disposing);
    }

    private async Task<byte[]> FetchAsync(long offset)
    {
        var chunk = GC.AllocateUninitializedArray<byte>((int)Math.Min(ChunkRequest.MaxBytes, Length - offset));
        await fetch(offset, chunk, open.Token);
        return chunk;
    }

    private void Load(long offset)
    {
        var chunk = (ahead is { } next && next.Offset == offset ? next.Bytes : FetchAsync(offset)).GetAwaiter().GetResult();
        current = (offset, chunk);
        var end = offset + chunk.Length;

        // A reader that only looks at the first bytes should not set a second chunk moving.
        ahead = offset > 0 && end < Length ? (end, FetchAsync(end)) : null;

        // The coordinator checks the file's size and date for each chunk. Whoever reads it all checks its content too.
        if (offset != hashedBytes)
            return;
        hash.Add(chunk);
        hashedBytes = end;
        if (end == Length && hash.Finish() != file.Hash)
            throw TaskFile.Changed(file.Path);
    }
}
