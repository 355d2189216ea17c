using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace Ionweave.Messages.Networking;

/// <summary>Akka's messages over one connection, in both directions.</summary>
internal sealed class Association(Connection connection, Address local, Address remote) : AssociationHandle(local, remote)
{
    // Past this many frames, Akka holds its messages back.
    private const int MaxQueued = 256;

    private static readonly TimeSpan FlushTimeout = TimeSpan.FromMilliseconds(500);

    private readonly Channel<ByteString> queued = Channel.CreateBounded<ByteString>(MaxQueued);
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override bool Write(ByteString payload) => queued.Writer.TryWrite(payload);

    [Obsolete("Akka marks it so, and still calls it.")]
    public override void Disassociate() => Close();

    /// <summary>Ends once either side has closed the connection, or it has broken.</summary>
    /// <param name="firstFrame">One that has been read already.</param>
    public async Task RunAsync(byte[]? firstFrame, CancellationToken stopped)
    {
        using var over = new CancellationTokenSource();
        using var closing = stopped.Register(Close);
        var sending = SendAsync(over.Token);
        var receiving = ReceiveAsync(firstFrame, over.Token);
        await Task.WhenAny(sending, receiving, closed.Task);
        Close();
        await Task.WhenAny(sending, Task.Delay(FlushTimeout, CancellationToken.None));
        await over.CancelAsync();
        await Task.WhenAll(sending, receiving).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        connection.Dispose();

        // Akka may have yet to take the association, or never do so.
        _ = ReadHandlerSource.Task.ContinueWith(
            akka => akka.Result.Notify(new Disassociated(DisassociateInfo.Unknown)),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnRanToCompletion,
            TaskScheduler.Default
        );
    }

    /// <summary>What is queued still gets a moment to leave.</summary>
    private void Close()
    {
        queued.Writer.TryComplete();
        closed.TrySetResult();
    }

    private async Task SendAsync(CancellationToken cancellation)
    {
        await foreach (var frame in queued.Reader.ReadAllAsync(cancellation))
            await connection.WriteFrameAsync(frame.Memory, cancellation);
    }

    private async Task ReceiveAsync(byte[]? firstFrame, CancellationToken cancellation)
    {
        var akka = await ReadHandlerSource.Task.WaitAsync(cancellation);
        var frame = firstFrame ?? await connection.ReadFrameAsync(cancellation);
        while (true)
        {
            akka.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(frame)));
            frame = await connection.ReadFrameAsync(cancellation);
        }
    }
}
