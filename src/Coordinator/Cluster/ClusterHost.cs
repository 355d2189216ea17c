using Akka.Actor;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Cluster;

/// <summary>
/// The coordinator's end of a cluster. The dispatcher lives in another actor system, so if this one stops, the job only loses
/// its slots: a new system takes the port, and the samplers join that.
/// </summary>
internal sealed class ClusterHost : IAsyncDisposable
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan BetweenSystems = TimeSpan.FromSeconds(1);

    private readonly NetworkSettings network;
    private readonly IActorRef dispatcher;
    private readonly JobMonitor monitor;
    private readonly EventLog log;
    private readonly CancellationTokenSource closing = new();
    private volatile Life current;

    public ClusterHost(NetworkSettings network, IActorRef dispatcher, JobMonitor monitor, EventLog log)
    {
        this.network = network;
        this.dispatcher = dispatcher;
        this.monitor = monitor;
        this.log = log;
        current = Start();
        Hosting = RestartAsync(closing.Token);
    }

    public ActorSystem System => current.System;

    /// <summary>Fails if a system that has stopped cannot be replaced.</summary>
    public Task Hosting { get; }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await Task.WhenAny(Hosting);
        if (current.Stopped.IsCompleted)
            return;
        await Task.WhenAny(current.Registry.Ask(new JobOver(), Farewell));
        await Task.WhenAny(System.Terminate(), Task.Delay(Farewell));
    }

    private Life Start()
    {
        var depot = new Depot();
        var system = ClusterSystem.Create(network, ClusterSystem.CoordinatorRole, network.Advertise, log, depot.ServeAsync);
        var removed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Akka.Cluster.Cluster.Get(system).RegisterOnMemberRemoved(() => removed.TrySetResult());
        system.ActorOf(Props.Create<Evictor>(TimeSpan.FromSeconds(network.FailureSeconds)), "evictor");
        var region = WorkerSharding.Start(system, Props.Empty);
        var registry = system.ActorOf(Props.Create<NodeRegistry>(dispatcher, region, depot, monitor, log), "nodes");
        return new Life(system, registry, Task.WhenAny(system.WhenTerminated, removed.Task));
    }

    private async Task RestartAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await current.Stopped.WaitAsync(cancellation);
            log("warning", "restarted", "The coordinator's actor system stopped, so it starts another. --verbose shows why.");
            await ClusterSystem.StopAsync(System);
            monitor.Nodes = 0;
            await Task.Delay(BetweenSystems, cancellation);
            current = Start();
        }
    }

    private sealed record Life(ActorSystem System, IActorRef Registry, Task Stopped);
}
