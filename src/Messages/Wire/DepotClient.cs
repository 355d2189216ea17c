using System.Buffers;
using System.Diagnostics;
using Ionweave.Formats;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Serialization;

namespace Ionweave.Messages.Wire;

/// <summary>
/// A worker's data connection to the <see cref="Depot"/>. It moves one chunk at a time, with a patience that follows the link's speed, and
/// tries each again after a break.
/// </summary>
/// <param name="giveUpSeconds">
/// For one chunk. Data connections can fail while messages still pass, as once a certificate has expired.
/// </param>
internal sealed class DepotClient(Endpoint coordinator, TlsIdentity? tls, double giveUpSeconds = 180) : IDisposable
{
    private const int MinPatienceSeconds = 3;
    private const int MaxPatienceSeconds = 48;

    private static readonly TimeSpan AfterBreak = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim turn = new(1);
    private Connection? connection;
    private int patienceSeconds = MinPatienceSeconds;

    public async Task<object> FetchAsync(string ticket, BlobRef blob, CancellationToken cancellation)
    {
        using var bytes = blob.Inline is { } inline ? ReceivedBytes.Of(inline) : new ReceivedBytes(blob.Length);
        for (var offset = blob.Inline?.LongLength ?? 0; offset < blob.Length; offset += ChunkRequest.MaxBytes)
        {
            var chunk = ArrayPool<byte>.Shared.Rent(bytes.LengthAt(offset));
            await DownloadAsync(ticket, blob.Hash, offset, chunk.AsMemory(0, bytes.LengthAt(offset)), cancellation);
            bytes.Put(offset, chunk);
        }

        return Blob.Decode(blob, bytes);
    }

    /// <exception cref="InputException">The coordinator can no longer read the file.</exception>
    public Task DownloadAsync(string ticket, string hash, long offset, Memory<byte> chunk, CancellationToken cancellation) =>
        MoveAsync(new ChunkRequest(ticket, hash, offset, chunk.Length), chunk, cancellation);

    public async Task UploadAsync(string ticket, Blob result, CancellationToken cancellation)
    {
        if (result.Ref.Inline is not null)
            return;
        var length = result.Ref.Length;
        using var buffer = MemoryPool<byte>.Shared.Rent(ChunkRequest.MaxBytes);
        for (var offset = 0L; offset < length; offset += ChunkRequest.MaxBytes)
        {
            var chunk = buffer.Memory[..(int)Math.Min(ChunkRequest.MaxBytes, length - offset)];
            result.Bytes.CopyTo((int)offset, chunk.Span);
            await MoveAsync(new ChunkRequest(ticket, null, offset, chunk.Length, length), chunk, cancellation);
        }
    }

    /// <summary>A move that is still running has been cancelled, and drops its connection itself.</summary>
    public void Dispose() => Drop();

    private void Drop() => Interlocked.Exchange(ref connection, null)?.Dispose();

    private async Task MoveAsync(ChunkRequest request, Memory<byte> chunk, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            var begun = Stopwatch.GetTimestamp();
            while (await TryMoveAsync(request, chunk, cancellation) is { } cause)
            {
                await Task.Delay(AfterBreak, cancellation);
                if (Stopwatch.GetElapsedTime(begun).TotalSeconds > giveUpSeconds)
                    throw new TimeoutException($"No data has passed to or from {coordinator} for {giveUpSeconds} s ({cause})");
            }
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Returns why it failed, or null.</summary>
    private async Task<string?> TryMoveAsync(ChunkRequest request, Memory<byte> chunk, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(patienceSeconds));
        var asked = Stopwatch.GetTimestamp();
        try
        {
            await ExchangeAsync(request, chunk, deadline.Token);
            var seconds = Stopwatch.GetElapsedTime(asked).TotalSeconds;
            patienceSeconds = Math.Clamp((int)Math.Ceiling(2 * seconds), MinPatienceSeconds, MaxPatienceSeconds);
            return null;
        }
        catch (Exception error) when (Connection.IsBreak(error))
        {
            Drop();
            if (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
                patienceSeconds = Math.Min(2 * patienceSeconds, MaxPatienceSeconds);
            return deadline.IsCancellationRequested ? "the link is down or too slow" : error.GetBaseException().Message;
        }
    }

    private async Task ExchangeAsync(ChunkRequest request, Memory<byte> chunk, CancellationToken cancellation)
    {
        if (connection is not { } link)
        {
            link = await Connection.OpenAsync(coordinator, tls, cancellation);
            connection = link;
            await link.WriteFrameAsync(ReadOnlyMemory<byte>.Empty, cancellation);
        }

        await link.WriteFrameAsync(RecordFormatter.Encode(request), cancellation);
        if (request.Hash is null)
            await link.Stream.WriteAsync(chunk, cancellation);
        if (RecordFormatter.Decode<ChunkReply>(await link.ReadFrameAsync(cancellation)) is ({ } failure, var isBadInput))
            throw isBadInput ? new InputException(failure) : new InvalidOperationException($"The coordinator failed with {failure}");
        if (request.Hash is not null)
            await link.Stream.ReadExactlyAsync(chunk, cancellation);
    }
}
