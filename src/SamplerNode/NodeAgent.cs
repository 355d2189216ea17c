using Akka.Actor;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>
/// One life of a sampler: from starting its actor system until its coordinator is done with it, refuses it, or falls silent.
/// </summary>
internal sealed class NodeLife
{
    public TaskCompletionSource Welcomed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Gives the reason, or throws <see cref="NodeRefusedException"/>.</summary>
    public TaskCompletionSource<string> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>This node can never join that coordinator. The message is for the user.</summary>
internal sealed class NodeRefusedException(string message) : Exception(message);

/// <summary>Greets the coordinator again and again, and ends the node's life by what comes back.</summary>
internal sealed class NodeAgent : ReceiveActor, IWithTimers
{
    private const string Greet = "greet";
    private const string Silence = "silence";

    public NodeAgent(Address coordinator, NodeHello hello, TimeSpan patience, NodeLife life)
    {
        var registry = Context.ActorSelection(new RootActorPath(coordinator) / "user" / "nodes");
        Receive<string>(timer => timer == Greet, _ => registry.Tell(hello));
        Receive<string>(timer => timer == Silence, _ => life.Ended.TrySetResult("The coordinator has fallen silent"));
        Receive<NodeRefused>(refusal => life.Ended.TrySetException(new NodeRefusedException(refusal.Reason)));
        Receive<JobOver>(_ => life.Ended.TrySetResult("The job is over"));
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
