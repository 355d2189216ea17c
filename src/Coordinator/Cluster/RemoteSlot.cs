using System.Runtime.CompilerServices;
using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Cluster;

/// <summary>
/// Stands for one remote worker, so that the dispatcher sees a slot like a local one. It is stopped when its node leaves.
/// </summary>
internal sealed class RemoteSlot : ReceiveActor, IWithTimers, IDisposable
{
    private const int MaxReminderSeconds = 8;

    // The chains and rounds of a shard share one input, which is encoded once and forgotten along with it.
    private static readonly ConditionalWeakTable<object, Lazy<Blob>> EncodedInputs = [];

    private readonly IActorRef dispatcher;
    private readonly IActorRef region;
    private readonly WorkerId worker;
    private readonly JobMonitor monitor;
    private readonly CancellationTokenSource stopped = new();
    private TaskId task;
    private long attempt;
    private bool isAbandoned;
    private Encoded? sent;

    public RemoteSlot(IActorRef dispatcher, IActorRef region, WorkerId worker, JobMonitor monitor)
    {
        this.dispatcher = dispatcher;
        this.region = region;
        this.worker = worker;
        this.monitor = monitor;
        Receive<RunTask>(Encode);
        Receive<Encoded>(encoded =>
        {
            sent = encoded;
            monitor.Moved(task, sentBytes: encoded.Task.Ref.Length + encoded.Inputs.Sum(input => input.Ref.Inline?.Length ?? 0));
            monitor.Needs(task, [.. from input in encoded.Inputs where input.Ref.Inline is null select (input.Ref.Hash, input.Ref.Length)]);
            SendAndRemind(afterSeconds: 1);
        });
        Receive<Remind>(reminder => SendAndRemind(Math.Min(2 * reminder.AfterSeconds, MaxReminderSeconds)));
        Receive<AbandonTask>(
            abandon => abandon.Id == task,
            _ =>
            {
                isAbandoned = true;
                Send();
            }
        );
        Receive<FetchChunk>(Serve);
        Receive<Finished>(finished => finished.Attempt == attempt && sent is not null, Collect);
        Receive<TaskCompleted>(dispatcher.Tell);
        Receive<TaskFailed>(dispatcher.Tell);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => stopped.Dispose();

    protected override void PreStart() => dispatcher.Tell(new SlotOpened(worker.ShardId));

    protected override void PostStop() => stopped.Cancel();

    private static Blob EncodeOnce(object input) => EncodedInputs.GetValue(input, _ => new Lazy<Blob>(() => new Blob(input))).Value;

    private void Encode(RunTask run)
    {
        var order = run.Order;
        task = order.Id;
        isAbandoned = false;
        attempt++;
        var parts = InputSet.Split(order.Input);
        Task.Run(() => new Encoded(Array.ConvertAll(parts, EncodeOnce), new Blob(order.Task), [.. parts.SelectMany(TaskFile.In)]))
            .PipeTo(Self, failure: error => new TaskFailed(order.Id, TaskFailed.Describe(error)));
    }

    /// <summary>An assignment carries its small inputs, so repeating it at a fixed pace for every slot would crowd a slow link.</summary>
    private void SendAndRemind(int afterSeconds)
    {
        Send();
        Timers.StartSingleTimer(nameof(Remind), new Remind(afterSeconds), TimeSpan.FromSeconds(afterSeconds));
    }

    private void Send()
    {
        if (sent is not null)
            region.Tell(new Assign(worker, attempt, Array.ConvertAll(sent.Inputs, input => input.Ref), sent.Task.Ref, isAbandoned));
    }

    private void Serve(FetchChunk request)
    {
        if (sent is null)
            return;
        if (Array.Find(sent.Files, file => file.Hash == request.Hash) is { } file && request.Offset >= 0)
        {
            monitor.Moved(task, sentBytes: Math.Clamp(file.Bytes - request.Offset, 0, Blob.ChunkBytes));
            Task.Run(() => RemoteFile.Serve(file, request.Offset)).PipeTo(Sender);
            return;
        }

        var input = Array.Find(sent.Inputs, blob => blob.Ref.Hash == request.Hash);
        if ((input ?? sent.Task).Serve(request) is not { } chunk)
            return;
        if (input is not null)
            monitor.Moved(task, sentBytes: chunk.Bytes.Length, isKept: true);
        Sender.Tell(chunk);
    }

    private void Collect(Finished finished)
    {
        var id = task;
        var cancellation = stopped.Token;
        sent = null;
        Timers.CancelAll();
        if (finished is { IsBadInput: true, Failure: { } message })
        {
            dispatcher.Tell(new TaskRefused(id, message));
            return;
        }

        if (finished.Result is not { } result || isAbandoned)
        {
            dispatcher.Tell(new TaskFailed(id, $"{finished.Failure} (on {worker.Address})"));
            return;
        }

        monitor.Moved(id, receivedBytes: result.Length);
        Task.Run(FetchAsync).PipeTo(Self, failure: error => new TaskFailed(id, TaskFailed.Describe(error)));

        async Task<TaskCompleted> FetchAsync()
        {
            var bytes = await Blob.FetchBytesAsync(result, region, worker, cancellation);
            return new TaskCompleted(id, Payload.Decode(bytes), new EncodedPayload(bytes));
        }
    }

    private sealed record Encoded(Blob[] Inputs, Blob Task, TaskFile[] Files);

    private sealed record Remind(int AfterSeconds);
}
