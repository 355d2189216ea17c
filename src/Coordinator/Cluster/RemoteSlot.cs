using System.Runtime.CompilerServices;
using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Cluster;

/// <summary>
/// Stands for one remote worker, so that the dispatcher sees a slot like a local one. It is stopped when its node leaves.
/// </summary>
internal sealed class RemoteSlot : ReceiveActor, IWithTimers
{
    private const int MaxReminderSeconds = 8;

    // The chains and rounds of a shard share one input, which is encoded once and forgotten along with it.
    private static readonly ConditionalWeakTable<object, Lazy<Blob>> EncodedInputs = [];

    private readonly IActorRef dispatcher;
    private readonly IActorRef region;
    private readonly WorkerId worker;
    private readonly Depot depot;
    private readonly JobMonitor monitor;
    private TaskId task;
    private long attempt;
    private bool isAbandoned;
    private Encoded? sent;

    public RemoteSlot(IActorRef dispatcher, IActorRef region, WorkerId worker, Depot depot, JobMonitor monitor)
    {
        this.dispatcher = dispatcher;
        this.region = region;
        this.worker = worker;
        this.depot = depot;
        this.monitor = monitor;
        Receive<RunTask>(Begin);
        Receive<Encoded>(encoded =>
        {
            sent = encoded;
            depot.Open(encoded.Consignment);
            monitor.Moved(task, sentBytes: encoded.Inputs.Append(encoded.Task).Sum(blob => blob.Inline?.Length ?? 0));
            monitor.Needs(task, [.. from input in encoded.Inputs where input.Inline is null select (input.Hash, input.Length)]);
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
        Receive<Finished>(finished => finished.Attempt == attempt && sent is not null, Collect);
        Receive<TaskCompleted>(dispatcher.Tell);
        Receive<TaskFailed>(dispatcher.Tell);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => dispatcher.Tell(new SlotOpened(worker.ShardId));

    protected override void PostStop()
    {
        if (sent is not null)
            depot.Close(sent.Consignment);
    }

    private static Blob EncodeOnce(object input) => EncodedInputs.GetValue(input, _ => new Lazy<Blob>(() => new Blob(input))).Value;

    private void Begin(RunTask run)
    {
        var order = run.Order;
        task = order.Id;
        isAbandoned = false;
        attempt++;
        Task.Run(() => Encode(order)).PipeTo(Self, failure: error => new TaskFailed(order.Id, TaskFailed.Describe(error)));
    }

    private Encoded Encode(WorkOrder order)
    {
        var parts = InputSet.Split(order.Input);
        var inputs = Array.ConvertAll(parts, EncodeOnce);
        var own = new Blob(order.Task);
        var references = Array.ConvertAll(inputs, input => input.Ref);
        var consignment = new Consignment([own, .. inputs], [.. parts.SelectMany(TaskFile.In)], (hash, bytes) =>
            monitor.Moved(order.Id, sentBytes: bytes, isKept: Array.Exists(references, input => input.Hash == hash))
        );
        return new Encoded(references, own.Ref, consignment);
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
            region.Tell(new Assign(worker, attempt, sent.Consignment.Ticket, sent.Inputs, sent.Task, isAbandoned));
    }

    private void Collect(Finished finished)
    {
        var id = task;
        var consignment = sent!.Consignment;
        depot.Close(consignment);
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
        monitor.CouldGain(id, finished.SpeedUps);
        var bytes = result.Inline is { } inline ? ReceivedBytes.Of(inline) : consignment.Result;
        Task.Run(() => new TaskCompleted(id, Blob.Decode(result, bytes), bytes))
            .PipeTo(Self, failure: error => new TaskFailed(id, TaskFailed.Describe(error)));
    }

    private sealed record Encoded(BlobRef[] Inputs, BlobRef Task, Consignment Consignment);

    private sealed record Remind(int AfterSeconds);
}
