using System.Diagnostics;
using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Dispatch;

/// <summary>Asks the dispatcher for a task's result. The job awaits the promise, which the dispatcher settles.</summary>
internal sealed record Submission(WorkOrder Order, TaskCompletionSource<object> Promise)
{
    /// <summary>Set before the promise is kept, if the result came from another process.</summary>
    public ReceivedBytes? Encoded { get; set; }
}

/// <summary>A task kept failing, or no sampler came. The message is for the user.</summary>
internal sealed class JobFailedException(string message) : Exception(message);

/// <summary>
/// The coordinator's actor: carries out what the <see cref="TaskBoard{TSlot}"/> decides, with local and remote slots alike.
/// </summary>
/// <remarks>A <see cref="ReceiveActor"/> would compile its handlers as it starts, which a short run notices.</remarks>
internal sealed class DispatcherActor(JobMonitor monitor) : UntypedActor, IWithTimers
{
    private readonly TaskBoard<IActorRef> board = new();
    private readonly Dictionary<TaskId, Submission> open = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromMilliseconds(250));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Submission[] submissions:
                Accept(submissions);
                break;
            case SlotOpened opened:
                board.OpenSlot(Context.Watch(Sender), opened.Node);
                break;
            case Terminated terminated:
                Lose(terminated);
                break;
            case TaskCompleted completed:
                Complete(completed);
                break;
            case TaskRefused refused:
                Refuse(refused);
                break;
            case TaskFailed failed:
                Fail(failed);
                break;
        }

        // A tick leads only here, since stragglers are noticed by the passing of time alone.
        while (board.Next(clock.Elapsed) is var (slot, order))
            slot.Tell(new RunTask(order), Self);
        monitor.Load = new EngineLoad(board.Waiting, board.Running, board.Slots, board.Retries);
    }

    // A restarted dispatcher would have forgotten its promises, and the job would wait for ever.
    protected override void PreRestart(Exception reason, object message)
    {
        foreach (var submission in open.Values)
            submission.Promise.TrySetException(reason);
    }

    private void Accept(Submission[] submissions)
    {
        monitor.Submitted(submissions.Select(submission => submission.Order.Id));
        foreach (var submission in submissions)
        {
            open.Add(submission.Order.Id, submission);
            board.Add(submission.Order);
        }
    }

    private void Complete(TaskCompleted completed)
    {
        if (board.Complete(Sender, completed.Id, clock.Elapsed) is not { } took || !open.Remove(completed.Id, out var submission))
            return;
        foreach (var other in board.SlotsOf(completed.Id))
            other.Tell(new AbandonTask(completed.Id));
        monitor.Ran(completed.Id, took, (completed.Result as ISampled)?.PeakSweeps ?? 0);
        submission.Encoded = completed.Encoded;
        submission.Promise.TrySetResult(completed.Result);
    }

    private void Refuse(TaskRefused refused)
    {
        if (!board.Refuse(Sender, refused.Id) || !open.Remove(refused.Id, out var submission))
            return;
        foreach (var other in board.SlotsOf(refused.Id))
            other.Tell(new AbandonTask(refused.Id));
        submission.Promise.TrySetException(new InputException(refused.Message));
    }

    private void Fail(TaskFailed failed)
    {
        if (board.Fail(Sender, failed.Id))
            GiveUp(failed.Id, $"failed {TaskBoard<IActorRef>.MaxFailures} times. The cause: {failed.Cause}");
    }

    private void Lose(Terminated terminated)
    {
        if (board.CloseSlot(terminated.ActorRef) is { } order)
            GiveUp(order.Id, $"lost its sampler {TaskBoard<IActorRef>.MaxLosses} times. The samplers may be running out of memory.");
    }

    private void GiveUp(TaskId id, string reason)
    {
        if (open.Remove(id, out var submission))
            submission.Promise.TrySetException(new JobFailedException($"Task {id} {reason}"));
    }

    private sealed record Tick;
}
