using Akka.Actor;
using Ionweave.Cli.Display;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Cluster;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Coordinator.Store;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;
using Ionweave.SamplerNode;

namespace Ionweave.Cli.Hosting;

/// <summary>
/// The actors that run one job, locally or as a cluster's coordinator. They start while the command is still reading its input.
/// </summary>
internal sealed class Engine : IAsyncDisposable
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private readonly EngineSettings settings;
    private readonly Terminal terminal;
    private readonly Task<Actors> started;
    private readonly StatusServer? statusServer;
    private readonly ProgressView progress;
    private TaskRunner? running;
    private bool hasBegun;

    public Engine(EngineSettings settings, Terminal terminal)
    {
        this.settings = settings;
        this.terminal = terminal;
        progress = new ProgressView(Monitor, terminal);
        if (settings.Metrics is { } address)
            statusServer = new StatusServer(address, () => started?.IsCompletedSuccessfully ?? false, () => Monitor.PeakSweeps, Metrics);
        started = Task.Run(() => settings.Network is { } network ? StartCluster(network) : StartLocal());
    }

    public JobMonitor Monitor { get; } = new();

    public async Task<T> RunAsync<T>(Func<TaskRunner, Task<T>> job, RunStore store, CancellationToken cancellation)
    {
        var actors = await started;
        var runner = new TaskRunner(actors.Dispatcher, store, Monitor, cancellation);
        running = runner;
        using var jobOver = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (settings.Network is { } network)
        {
            var watch = new NodeWatch(Monitor, network.Advertise, settings.WaitTimeout, terminal.Event);
            if (!hasBegun)
            {
                actors.System.RegisterOnTermination(() =>
                    running?.Fail(
                        new JobFailedException(
                            "The coordinator's actor system stopped. Run the same command again to resume; --verbose shows why."
                        )
                    )
                );
                var waitStart = Monitor.Seconds;
                await watch.WaitForAsync(settings.MinNodes, cancellation);
                Monitor.WaitSeconds = Monitor.Seconds - waitStart;
                hasBegun = true;
            }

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
        if (actors.Registry is { } registry)
            await Task.WhenAny(registry.Ask(new JobOver(), Farewell));
        var stopped = actors.System.Terminate();
        if (actors.Registry is not null)
            await Task.WhenAny(stopped, Task.Delay(Farewell));
    }

    private Actors StartLocal()
    {
        var system = LocalSystem.Create();
        var dispatcher = system.ActorOf(Props.Create<DispatcherActor>(Monitor), "dispatcher");
        for (var slot = 0; slot < settings.Threads; slot++)
            system.ActorOf(Props.Create<SamplerActor>(dispatcher), $"sampler-{slot}");
        return new Actors(system, dispatcher, null);
    }

    private Actors StartCluster(NetworkSettings network)
    {
        var system = ClusterSystem.Create(network, ClusterSystem.CoordinatorRole, network.Advertise, terminal.Event);
        var dispatcher = system.ActorOf(Props.Create<DispatcherActor>(Monitor), "dispatcher");
        var region = WorkerSharding.Start(system, Props.Empty);
        return new Actors(
            system,
            dispatcher,
            system.ActorOf(Props.Create<NodeRegistry>(dispatcher, region, Monitor, (EventLog)terminal.Event), "nodes")
        );
    }

    private Metric[] Metrics()
    {
        var load = Monitor.Load;
        var stages = Monitor.Stages;
        return
        [
            new("tasks_completed_total", "Tasks run and stored.", stages.Sum(stage => stage.Done - stage.Resumed)),
            new("tasks_resumed_total", "Tasks taken from checkpoints.", stages.Sum(stage => stage.Resumed)),
            new("task_retries_total", "Starts of a task beyond its first.", load.Retries),
            new("tasks_queued", "Tasks waiting for a slot.", load.Waiting),
            new("tasks_running", "Tasks in a slot.", load.Running),
            new("slots", "Threads that take tasks.", load.Slots),
            new("nodes", "Samplers in the cluster.", Monitor.Nodes),
        ];
    }

    private sealed record Actors(ActorSystem System, IActorRef Dispatcher, IActorRef? Registry);
}
