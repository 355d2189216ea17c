using Akka.Actor;
using Ionweave.Cli.Display;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Cluster;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Coordinator.Store;
using Ionweave.Inference.Numerics;
using Ionweave.Messages.Networking;
using Ionweave.SamplerNode;

namespace Ionweave.Cli.Hosting;

/// <summary>
/// The actors that run one job, locally or as a cluster's coordinator. They start while the command is still reading its input.
/// </summary>
internal sealed class Engine : IAsyncDisposable
{
    private readonly EngineSettings settings;
    private readonly Terminal terminal;
    private readonly Task<Actors> started;
    private readonly StatusServer? statusServer;
    private readonly ProgressView progress;

    public Engine(EngineSettings settings, Terminal terminal)
    {
        this.settings = settings;
        this.terminal = terminal;
        progress = new ProgressView(Monitor, terminal);
        if (settings.Metrics is { } address)
            statusServer = new StatusServer(address, IsReady, () => Monitor.PeakSweeps, Monitor.Metrics);
        started = Task.Run(Start);

        bool IsReady() => started?.IsCompletedSuccessfully ?? false;
    }

    public JobMonitor Monitor { get; } = new();

    public async Task<T> RunAsync<T>(Func<TaskRunner, Task<T>> job, RunStore? store, CancellationToken cancellation)
    {
        var actors = await started;
        var runner = new TaskRunner(actors.Dispatcher, store, Monitor, cancellation);
        using var jobOver = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (actors.Watch is { } watch)
        {
            await watch.BeginAsync(settings.MinNodes, cancellation);
            _ = watch.GuardAsync(runner, jobOver.Token);
        }

        try
        {
            return await progress.FollowAsync(Task.Run(() => job(runner), cancellation));
        }
        finally
        {
            await jobOver.CancelAsync();
        }
    }

    /// <summary>Local actors are not waited for: they hold nothing that the end of the process would lose.</summary>
    public async ValueTask DisposeAsync()
    {
        statusServer?.Dispose();
        var actors = await started;
        if (actors.Cluster is { } cluster)
            await cluster.DisposeAsync();
        _ = actors.System.Terminate();
    }

    private Actors Start()
    {
        var system = LocalSystem.Create();
        var dispatcher = system.ActorOf(Props.Create<DispatcherActor>(Monitor), "dispatcher");
        if (settings.Network is { } network)
        {
            var cluster = new ClusterHost(network, dispatcher, Monitor, terminal.Event);
            var watch = new NodeWatch(Monitor, cluster.Hosting, network.Advertise, settings.WaitTimeout, terminal.Event);
            return new Actors(system, dispatcher, cluster, watch);
        }

        var cores = new Cores(settings.Threads);
        for (var slot = 0; slot < settings.Threads; slot++)
            system.ActorOf(Props.Create<SamplerActor>(dispatcher, cores), $"sampler-{slot}");
        return new Actors(system, dispatcher, null, null);
    }

    private sealed record Actors(ActorSystem System, IActorRef Dispatcher, ClusterHost? Cluster, NodeWatch? Watch);
}
