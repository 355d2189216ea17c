using System.IO.Hashing;
using Akka.Actor;
using Ionweave.Messages.Serialization;

namespace Ionweave.Messages.Wire;

/// <summary>
/// An encoded payload on its way between processes. The receiver pulls it one chunk at a time, which keeps every frame
/// small, lets heartbeats through between chunks, and makes a lost chunk a matter of asking again.
/// </summary>
internal sealed class Blob
{
    public const int ChunkBytes = 512 * 1024;

    private const int MaxInlineBytes = 64 * 1024;

    private readonly byte[] bytes;

    public Blob(object payload)
    {
        bytes = Payload.Encode(payload);
        Ref = new BlobRef(HashOf(bytes), bytes.Length, bytes.Length <= MaxInlineBytes ? bytes : null);
    }

    public BlobRef Ref { get; }

    public static async Task<object> FetchAsync(BlobRef blob, ICanTell source, WorkerId worker, CancellationToken cancellation) =>
        Payload.Decode(await FetchBytesAsync(blob, source, worker, cancellation));

    public static async Task<byte[]> FetchBytesAsync(BlobRef blob, ICanTell source, WorkerId worker, CancellationToken cancellation)
    {
        var bytes = blob.Inline ?? GC.AllocateUninitializedArray<byte>(blob.Length);
        var fetcher = new ChunkFetcher(source, worker, blob.Hash);
        for (var offset = blob.Inline?.LongLength ?? 0; offset < bytes.Length; offset += ChunkBytes)
            (await fetcher.FetchAsync(offset, cancellation)).Bytes.CopyTo(bytes, offset);
        return HashOf(bytes) == blob.Hash ? bytes : throw new InvalidDataException("A payload arrived damaged.");
    }

    /// <summary>Null if the request is for another payload, as a late one may be.</summary>
    public Chunk? Serve(FetchChunk request) =>
        request.Hash == Ref.Hash && request.Offset >= 0 && request.Offset < bytes.Length
            ? new Chunk(bytes.AsSpan((int)request.Offset, (int)Math.Min(ChunkBytes, bytes.Length - request.Offset)).ToArray())
            : null;

    /// <summary>Nodes are trusted, so the hash need only show damage, and this one keeps up with memory.</summary>
    private static string HashOf(byte[] bytes) => Convert.ToHexStringLower(XxHash128.Hash(bytes));
}
