using System.Diagnostics;
using System.Security.Cryptography;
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
    private const int MinPatienceSeconds = 3;
    private const int MaxPatienceSeconds = 48;

    private readonly byte[] bytes;

    public Blob(object payload)
    {
        bytes = Payload.Encode(payload);
        Ref = new BlobRef(HashOf(bytes), bytes.Length, bytes.Length <= MaxInlineBytes ? bytes : null);
    }

    public BlobRef Ref { get; }

    /// <summary>Keeps asking until it is cancelled, which its owner does once the other side has left the cluster.</summary>
    public static async Task<object> FetchAsync(BlobRef blob, ICanTell source, WorkerId worker, CancellationToken cancellation)
    {
        var bytes = blob.Inline ?? new byte[blob.Length];
        var offset = blob.Inline?.Length ?? 0;
        var patienceSeconds = MinPatienceSeconds;
        while (offset < bytes.Length)
        {
            try
            {
                var request = new FetchChunk(worker, blob.Hash, offset);
                var asked = Stopwatch.GetTimestamp();
                var chunk = await source.Ask<Chunk>(request, TimeSpan.FromSeconds(patienceSeconds), cancellation);
                chunk.Bytes.CopyTo(bytes, offset);
                offset += ChunkBytes;
                var seconds = Stopwatch.GetElapsedTime(asked).TotalSeconds;
                patienceSeconds = Math.Clamp((int)Math.Ceiling(2 * seconds), MinPatienceSeconds, MaxPatienceSeconds);
            }
            catch (AskTimeoutException)
            {
                cancellation.ThrowIfCancellationRequested();

                // On a slow link the chunk is still on its way, and asking at a fixed pace would only pile up more of them.
                patienceSeconds = Math.Min(2 * patienceSeconds, MaxPatienceSeconds);
            }
        }

        return HashOf(bytes) == blob.Hash ? Payload.Decode(bytes) : throw new InvalidDataException("A payload arrived damaged.");
    }

    /// <summary>Null if the request is for another payload, as a late one may be.</summary>
    public Chunk? Serve(FetchChunk request) =>
        request.Hash == Ref.Hash && request.Offset >= 0 && request.Offset < bytes.Length
            ? new Chunk(bytes.AsSpan(request.Offset, Math.Min(ChunkBytes, bytes.Length - request.Offset)).ToArray())
            : null;

    private static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
}
