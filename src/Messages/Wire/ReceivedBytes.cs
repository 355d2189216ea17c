using System.Buffers;
using Ionweave.Messages.Serialization;

namespace Ionweave.Messages.Wire;

/// <summary>
/// A payload as it arrives, in chunks from a pool. Fresh memory for each would cost more than the transfer, in page faults and collections.
/// </summary>
internal sealed class ReceivedBytes(int length) : IDisposable
{
    private readonly byte[]?[] chunks = new byte[]?[1 + ((length - 1) / ChunkRequest.MaxBytes)];

    public static ReceivedBytes Of(byte[] inline)
    {
        var bytes = new ReceivedBytes(inline.Length);
        var chunk = ArrayPool<byte>.Shared.Rent(inline.Length);
        inline.CopyTo(chunk, 0);
        bytes.Put(0, chunk);
        return bytes;
    }

    public int LengthAt(long offset) => (int)Math.Min(ChunkRequest.MaxBytes, length - offset);

    /// <summary>Takes over a rented array. Only a filled one may be put, since a broken connection could still write to another.</summary>
    public void Put(long offset, byte[] chunk) => chunks[offset / ChunkRequest.MaxBytes] = chunk;

    /// <exception cref="InvalidDataException">A chunk is missing.</exception>
    public EncodedPayload AsEncoded()
    {
        var encoded = new EncodedPayload();
        foreach (var chunk in Filled())
            encoded.Borrow(chunk.Array!, 0, chunk.Count);
        return encoded;
    }

    /// <inheritdoc cref="AsEncoded"/>
    public ReadOnlySequence<byte> AsSequence()
    {
        var first = new Link(ReadOnlyMemory<byte>.Empty, 0);
        var last = Filled().Aggregate(first, (before, chunk) => before.Append(chunk));
        return new ReadOnlySequence<byte>(first, 0, last, last.Memory.Length);
    }

    public void Dispose()
    {
        foreach (ref var chunk in chunks.AsSpan())
        {
            if (Interlocked.Exchange(ref chunk, null) is { } rented)
                ArrayPool<byte>.Shared.Return(rented);
        }
    }

    private IEnumerable<ArraySegment<byte>> Filled() =>
        chunks.Select((chunk, c) => new ArraySegment<byte>(chunk ?? throw Blob.Damaged(), 0, LengthAt((long)c * ChunkRequest.MaxBytes)));

    private sealed class Link : ReadOnlySequenceSegment<byte>
    {
        public Link(ReadOnlyMemory<byte> bytes, long start)
        {
            Memory = bytes;
            RunningIndex = start;
        }

        public Link Append(ReadOnlyMemory<byte> bytes)
        {
            var next = new Link(bytes, RunningIndex + Memory.Length);
            Next = next;
            return next;
        }
    }
}
