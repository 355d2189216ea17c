using Akka.Actor;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>
/// One life of a sampler: from starting its actor system until its coordinator is done with it, refuses it, or falls silent.
/// </summary>
internal sealed class NodeLife(Action onPulse)
{
    public TaskCompletionSource Welcomed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Gives the reason, or throws <see cref="NetworkException"/>.</summary>
    public TaskCompletionSource<string> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Shows that the timers and actors of this life still run.</summary>
    public void Pulse() => onPulse();
}

/// <summary>Greets the coordinator again and again, and ends the node's life by what comes back.</summary>
internal sealed class NodeAgent : ReceiveActor, IWithTimers
{
    private const string Greet = "greet";
    private const string Silence = "silence";

    public NodeAgent(Address coordinator, NodeHello hello, TimeSpan patience, NodeLife life)
    {
        var registry = Context.ActorSelection(new RootActorPath(coordinator) / "user" / "nodes");
        Receive<string>(
            timer => timer == Greet,
            _ =>
            {
                life.Pulse();
                registry.Tell(hello);
            }
        );
        Receive<string>(timer => timer == Silence, _ => life.Ended.TrySetResult("The coordinator has fallen silent"));
        Receive<NodeRefused>(refusal => life.Ended.TrySetException(new NetworkException(refusal.Reason)));
        Receive<JobOver>(_ => life.Ended.TrySetResult("The job is over"));
        Receive<NodeUnknown>(
            _ => life.Welcomed.Task.IsCompleted,
            _ => life.Ended.TrySetResult("The coordinator no longer knows this node")
        );
        Receive<NodeWelcome>(_ =>
        {
            if (life.Welcomed.TrySetResult())
                Timers.StartPeriodicTimer(Greet, Greet, TimeSpan.FromSeconds(1));
            Timers.StartSingleTimer(Silence, Silence, patience);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(Greet, Greet, TimeSpan.FromMilliseconds(200));
}
