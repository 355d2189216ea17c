using Akka.Actor;
using Akka.Cluster;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <param name="WaitTimeout">How long to wait for each coordinator; null for ever.</param>
internal sealed record SamplerSettings(NetworkSettings Network, Endpoint Coordinator, int Threads, long CacheBytes, TimeSpan? WaitTimeout);

/// <summary>
/// Runs a sampler node. An actor system that has left a cluster cannot join another, so each coordinator is served by
/// a new one, while the process and its cache of inputs live on.
/// </summary>
internal sealed class SamplerHost(SamplerSettings settings, NodeStatus status, EventLog log)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(5);

    // A join that has stalled for this many probes starts over, in case the coordinator changed half-way.
    private const int MaxUnansweredProbes = 8;

    private readonly InputCache cache = new(settings.CacheBytes);
    private readonly System.Diagnostics.Stopwatch waiting = new();
    private JoinDiagnosis? lastDiagnosis;

    public long CachedBytes => cache.Bytes;

    /// <summary>Returns once it is cancelled and has left the cluster.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var system = ClusterSystem.Create(settings.Network, ClusterSystem.SamplerRole, settings.Coordinator, log);
            try
            {
                await ServeAsync(system, stop);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                status.IsReady = false;
                if (status.IsJoined)
                {
                    await Task.WhenAny(
                        Cluster.Get(system).LeaveAsync(CancellationToken.None),
                        Task.Delay(LeaveTimeout, CancellationToken.None)
                    );
                }

                log("info", "left", "Left the cluster.");
            }
            finally
            {
                status.IsJoined = false;
                await Task.WhenAny(system.Terminate(), Task.Delay(LeaveTimeout, CancellationToken.None));
            }
        }
    }

    private async Task ServeAsync(ActorSystem system, CancellationToken stop)
    {
        var life = new NodeLife();
        var self = Cluster.Get(system).SelfUniqueAddress;
        var hello = new NodeHello(NodeHello.CurrentProtocol, NodeHello.CurrentVersion, self.Address.ToString(), self.Uid, settings.Threads);
        WorkerSharding.Start(system, Props.Create<WorkerActor>(cache, status));
        system.ActorOf(
            Props.Create<NodeAgent>(
                ClusterSystem.AddressOf(settings.Coordinator, settings.Network.Tls),
                hello,
                TimeSpan.FromSeconds(3 * settings.Network.FailureSeconds),
                life
            ),
            "agent"
        );
        system.RegisterOnTermination(() => life.Ended.TrySetResult("This node has lost its cluster"));
        status.IsReady = true;
        if (!await JoinAsync(life, stop))
            return;

        status.IsJoined = true;
        lastDiagnosis = null;
        waiting.Reset();
        log(
            "info",
            "joined",
            $"Joined {settings.Coordinator} as {self.Address.Host}:{self.Address.Port}.",
            ("address", $"{self.Address.Host}:{self.Address.Port}"),
            ("threads", settings.Threads)
        );
        log(
            "info",
            "released",
            $"{await life.Ended.Task.WaitAsync(stop)}. Tasks run so far: {status.Completed}.",
            ("tasks", status.Completed)
        );
    }

    private async Task<bool> JoinAsync(NodeLife life, CancellationToken stop)
    {
        if (!waiting.IsRunning)
            log("info", "waiting", $"Waiting for a coordinator at {settings.Coordinator}.");
        waiting.Start();
        var unanswered = 0;
        while (unanswered < MaxUnansweredProbes)
        {
            await Task.WhenAny(life.Welcomed.Task, life.Ended.Task, Task.Delay(ProbeInterval, stop));
            if (life.Welcomed.Task.IsCompleted)
                return true;
            if (life.Ended.Task.IsFaulted)
                await life.Ended.Task;
            if (waiting.Elapsed > settings.WaitTimeout)
            {
                throw new TimeoutException(
                    $"No coordinator admitted this node at {settings.Coordinator} within "
                        + $"{settings.WaitTimeout?.TotalSeconds} s. Start one, or raise --wait-timeout."
                );
            }

            // A coordinator that is just exiting also hangs up, so a refusal counts only when it is seen twice running.
            var before = lastDiagnosis;
            var now = await JoinDiagnosis.ProbeAsync(settings.Coordinator, settings.Network.Tls, stop);
            lastDiagnosis = now;
            if (now.Refusal is not null && now == before)
                throw new NodeRefusedException($"Cannot join {settings.Coordinator}: {now.Refusal}");
            if (life.Ended.Task.IsCompleted)
                return false;
            unanswered = now.IsListening ? unanswered + 1 : 0;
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
}
