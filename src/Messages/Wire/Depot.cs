using System.Buffers;
using System.Collections.Concurrent;
using Ionweave.Formats;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Serialization;

namespace Ionweave.Messages.Wire;

/// <summary>A worker's request on its data connection. The bytes of an upload follow it.</summary>
/// <param name="Ticket">From the worker's assignment.</param>
/// <param name="Hash">Of a payload or file to download; null to upload the result.</param>
/// <param name="ResultBytes">Of the whole result.</param>
internal sealed record ChunkRequest(string Ticket, string? Hash, long Offset, int Length, int ResultBytes = 0)
{
    /// <summary>After a break, at most this much is sent again.</summary>
    public const int MaxBytes = 512 * 1024;
}

/// <summary>Unless it tells of a failure, the bytes of a download follow it.</summary>
/// <inheritdoc cref="Finished"/>
internal sealed record ChunkReply(string? Failure, bool IsBadInput = false);

/// <summary>All that the worker of one assignment may download, and the place for its result.</summary>
/// <param name="onSent">Is told the hash and the length of each chunk.</param>
internal sealed class Consignment(Blob[] blobs, TaskFile[] files, Action<string, int> onSent)
{
    private ReceivedBytes? result;

    public string Ticket { get; } = Guid.NewGuid().ToString("N");

    /// <summary>As far as it has come.</summary>
    public ReceivedBytes? Result => result;

    public void Download(string hash, long offset, Span<byte> chunk)
    {
        onSent(hash, chunk.Length);
        if (Array.Find(blobs, blob => blob.Ref.Hash == hash) is { } found)
            found.Bytes.CopyTo(checked((int)offset), chunk);
        else
            RemoteFile.Serve(Array.Find(files, file => file.Hash == hash) ?? throw new IOException("No such input."), offset, chunk);
    }

    public void Upload(ChunkRequest request, byte[] chunk) =>
        LazyInitializer.EnsureInitialized(ref result, () => new ReceivedBytes(request.ResultBytes)).Put(request.Offset, chunk);
}

/// <summary>
/// The coordinator's end of the data connections, over which workers download inputs and upload results. Only the ticket of a running
/// assignment is served; a request under any other ends its connection.
/// </summary>
internal sealed class Depot
{
    private readonly ConcurrentDictionary<string, Consignment> open = new();

    public void Open(Consignment consignment) => open[consignment.Ticket] = consignment;

    public void Close(Consignment consignment) => open.TryRemove(consignment.Ticket, out _);

    public async Task ServeAsync(Connection connection, CancellationToken cancellation)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(ChunkRequest.MaxBytes);
        while (
            RecordFormatter.Decode<ChunkRequest>(await connection.ReadFrameAsync(cancellation))
                is { Offset: >= 0, Length: >= 0 and <= ChunkRequest.MaxBytes } request
            && open.TryGetValue(request.Ticket, out var consignment)
        )
        {
            var array = request.Hash is null ? ArrayPool<byte>.Shared.Rent(request.Length) : buffer;
            var chunk = array.AsMemory(0, request.Length);
            if (request.Hash is null)
                await connection.Stream.ReadExactlyAsync(chunk, cancellation);
            var reply = new ChunkReply(null);
            try
            {
                if (request.Hash is { } hash)
                    consignment.Download(hash, request.Offset, chunk.Span);
                else
                    consignment.Upload(request, array);
            }
            catch (Exception error)
            {
                // Asking again would not help, so the task fails with the cause.
                reply = error is InputException ? new(error.Message, IsBadInput: true) : new(TaskFailed.Describe(error));
            }

            await connection.WriteFrameAsync(RecordFormatter.Encode(reply), cancellation);
            if (request.Hash is not null && reply.Failure is null)
                await connection.Stream.WriteAsync(chunk, cancellation);
        }
    }
}
