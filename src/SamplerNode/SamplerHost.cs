using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Ionweave.Inference.Numerics;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <param name="WaitTimeout">How long to wait for each coordinator; null for ever.</param>
/// <param name="Metrics">Where to serve metrics and probes, if anywhere.</param>
internal sealed record SamplerSettings(
    NetworkSettings Network,
    Endpoint Coordinator,
    int Threads,
    long CacheBytes,
    TimeSpan? WaitTimeout,
    Endpoint? Metrics,
    DataRoot? DataRoot = null
)
{
    /// <summary>Leaves most of a small container's memory to the tasks.</summary>
    public static int DefaultCacheMegabytes => (int)Math.Min(512, (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20) / 3);
}

/// <summary>
/// Runs a sampler node. An actor system that has left a cluster cannot join another, so each coordinator is served by
/// a new one, while the process and its cache of inputs live on. Until a coordinator listens there is none.
/// </summary>
internal sealed class SamplerHost(SamplerSettings settings, EventLog log)
{
    // A join that has stalled for this many diagnoses starts over, in case the coordinator changed half-way.
    private const int MaxUnanswered = 5;

    private static readonly TimeSpan BetweenSearches = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan BetweenDiagnoses = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(5);

    private readonly InputCache cache = new(settings.CacheBytes);
    private readonly Cores cores = new(settings.Threads);
    private readonly NodeStatus status = new();
    private readonly CoordinatorProbe probe = new(settings.Coordinator, settings.Network.Tls, log);
    private readonly Stopwatch waiting = new();

    /// <summary>Returns once it is cancelled and has left the cluster.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var watchdog = new Watchdog(TimeSpan.FromSeconds(1), log, Environment.Exit);
        using var server = settings.Metrics is { } address
            ? new StatusServer(address, () => !stop.IsCancellationRequested, () => status.PeakSweeps, () => status.Metrics(cache.Bytes))
            : null;
        try
        {
            while (true)
            {
                watchdog.Feed();
                CheckWait();
                if (await probe.FindAsync(stop) is { } ownHost)
                {
                    await LiveAsync(ownHost, new NodeLife(watchdog.Feed), stop);

                    // An idle node allocates too little to set off a collection, and would hold its last job's memory for weeks.
                    GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                }

                await Task.Delay(BetweenSearches, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            log("info", "left", "Left the cluster.");
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            watchdog.GiveUp();
        }
    }

    private async Task LiveAsync(string ownHost, NodeLife life, CancellationToken stop)
    {
        var network = settings.Network with
        {
            Listen = settings.Network.Listen.OrOn(ownHost),
            Advertise = settings.Network.Advertise.OrOn(ownHost),
        };
        var system = ClusterSystem.Create(network, ClusterSystem.SamplerRole, settings.Coordinator, log);
        try
        {
            await ServeAsync(system, life, stop);
        }
        finally
        {
            if (status.IsJoined && stop.IsCancellationRequested)
                await LeaveAsync(Cluster.Get(system));
            status.IsJoined = false;
            await ClusterSystem.StopAsync(system);
        }
    }

    /// <summary>Once a node is exiting, the others have all heard of it and need nothing more from it.</summary>
    private static async Task LeaveAsync(Cluster cluster)
    {
        cluster.Leave(cluster.SelfAddress);
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < LeaveTimeout && cluster.SelfMember.Status is not (MemberStatus.Exiting or MemberStatus.Removed))
            await Task.Delay(50);
    }

    private async Task ServeAsync(ActorSystem system, NodeLife life, CancellationToken stop)
    {
        var self = Cluster.Get(system).SelfUniqueAddress;
        var hello = new NodeHello(NodeHello.CurrentProtocol, NodeHello.CurrentVersion, self.Address.ToString(), self.Uid, settings.Threads);
        var coordinator = ClusterSystem.AddressOf(settings.Coordinator, settings.Network.Tls);
        WorkerSharding.Start(system, WorkerActor.For(cores, cache, status, settings.DataRoot, settings.Coordinator, settings.Network.Tls));
        system.ActorOf(
            Props.Create<NodeAgent>(coordinator, hello, TimeSpan.FromSeconds(3 * settings.Network.FailureSeconds), life),
            "agent"
        );
        system.RegisterOnTermination(() => life.Ended.TrySetResult("This node has lost its cluster"));
        if (!await JoinAsync(life, stop))
            return;

        status.IsJoined = true;
        waiting.Reset();
        var own = $"{self.Address.Host}:{self.Address.Port}";
        log("info", "joined", $"Joined {settings.Coordinator} as {own}.", ("address", own), ("threads", settings.Threads));
        var reason = await life.Ended.Task.WaitAsync(stop);
        log("info", "released", $"{reason}. Tasks run so far: {status.Completed}.", ("tasks", status.Completed));
    }

    private async Task<bool> JoinAsync(NodeLife life, CancellationToken stop)
    {
        string? refusalBefore = null;
        for (var unanswered = 0; unanswered < MaxUnanswered; unanswered++)
        {
            await Task.WhenAny(life.Welcomed.Task, life.Ended.Task, Task.Delay(BetweenDiagnoses, stop));
            if (life.Welcomed.Task.IsCompleted)
                return true;
            if (life.Ended.Task.IsCompleted)
            {
                await life.Ended.Task;
                return false;
            }

            CheckWait();
            var (isListening, refusal) = await probe.DiagnoseAsync(stop);
            if (life.Welcomed.Task.IsCompleted)
                return true;
            if (!isListening)
                return false;

            // One broken connection may be chance, so a refusal counts only when it is seen twice running.
            if (refusal is not null && refusal == refusalBefore)
                throw new NetworkException($"Cannot join {settings.Coordinator}: {refusal}");
            refusalBefore = refusal;
        }

        log(
            "warning",
            "unanswered",
            $"{settings.Coordinator} is open but has not admitted this node. "
                + "--join must spell the coordinator's --advertise (or --listen) exactly, "
                + "and the coordinator must be able to reach this node's own address. Trying again."
        );
        return false;
    }

    private void CheckWait()
    {
        if (!waiting.IsRunning)
            log("info", "waiting", $"Waiting for a coordinator at {settings.Coordinator}.");
        waiting.Start();
        if (waiting.Elapsed > settings.WaitTimeout)
        {
            throw new TimeoutException(
                $"No coordinator admitted this node at {settings.Coordinator} within "
                    + $"{settings.WaitTimeout?.TotalSeconds} s. Start one, or raise --wait-timeout."
            );
        }
    }
}
