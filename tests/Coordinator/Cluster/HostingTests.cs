using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Cluster;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;
using Ionweave.SamplerNode;
using Ionweave.Tests.Inference.Models.Joint.Sampling;

namespace Ionweave.Tests.Coordinator.Cluster;

/// <summary>A coordinator's host in this process, so that its actor system can be got at.</summary>
[Collection(nameof(RealProcesses))]
public sealed class HostingTests : IAsyncLifetime, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly ConcurrentQueue<string> events = new();
    private readonly ActorSystem local = LocalSystem.Create();
    private readonly CancellationTokenSource stop = new();
    private readonly NetworkSettings network;
    private readonly IActorRef dispatcher;
    private readonly ClusterHost host;
    private Task sampler = Task.CompletedTask;
    private int submitted;

    public HostingTests()
    {
        var address = Endpoint.Parse(RunningProgram.FreeAddress());
        var monitor = new JobMonitor();
        network = new NetworkSettings(address, address, NewIdentity(), 3, false);
        dispatcher = local.ActorOf(Props.Create<DispatcherActor>(monitor));
        host = new ClusterHost(network, dispatcher, monitor, Log);
    }

    [Fact]
    public async Task StoppedOrDownedSystem_IsReplaced_AndWaitingTasksGoOn()
    {
        StartSampler();
        await RunTaskAsync();
        await host.System.Terminate();
        await RunTaskAsync();

        var second = host.System;
        var cluster = Akka.Cluster.Cluster.Get(second);
        cluster.Down(cluster.SelfAddress);
        await second.WhenTerminated.WaitAsync(Patience);
        await RunTaskAsync();
        Assert.Equal(2, events.Count(name => name == "restarted"));
    }

    [Fact]
    public async Task PeerThatHangsUpDuringTheHandshake_DoesNotStopTheCoordinator()
    {
        using var peer = new TcpListener(IPAddress.Loopback, 0);
        peer.Start();
        var system = host.System;
        var address = ClusterSystem.AddressOf(Endpoint.Parse(peer.LocalEndpoint.ToString()), network.Tls);

        // The second call shows that the first one's failure has been dealt with.
        using var deadline = new CancellationTokenSource(Patience);
        for (var call = 0; call < 2; call++)
        {
            while (!peer.Pending())
            {
                system.ActorSelection(new RootActorPath(address) / "user" / "agent").Tell(new JobOver());
                await Task.Delay(20, deadline.Token);
            }

            using var connection = await peer.AcceptSocketAsync(deadline.Token);
            await connection.ReceiveAsync(new byte[1]);
        }

        StartSampler();
        await RunTaskAsync();
        Assert.DoesNotContain("restarted", events);
    }

    [Fact]
    public void SecondCoordinator_ThatPassedTheEarlyCheck_IsRefusedAtBinding() =>
        Assert.StartsWith(
            $"Cannot listen on {network.Listen}",
            Assert.Throws<NetworkException>(() => new ClusterHost(network, dispatcher, new JobMonitor(), Log)).Message
        );

    [Fact]
    public async Task PortThatIsTakenBetweenSystems_EndsTheWaitForSamplers()
    {
        var taken = new TaskCompletionSource<TcpListener>();
        await host.DisposeAsync();
        await host.System.WhenTerminated.WaitAsync(Patience);
        await using var unlucky = new ClusterHost(network, dispatcher, new JobMonitor(), TakePort);
        await unlucky.System.Terminate();
        using var rival = await taken.Task.WaitAsync(Patience);
        var watch = new NodeWatch(new JobMonitor(), unlucky.Hosting, network.Advertise, Patience, Log);
        await Assert.ThrowsAsync<NetworkException>(() => watch.BeginAsync(1, default));

        void TakePort(string level, string name, string message, params (string, object)[] fields) =>
            taken.SetResult(Ports.Listen(network.Listen, "--listen"));
    }

    [Fact]
    public void StoppedSystem_IsNotKeptAlive_ByAThreadThatUsedIt()
    {
        var system = UseAndStop();
        var isCollected = SpinWait.SpinUntil(
            () =>
            {
                Thread.Sleep(200);
                GC.Collect();
                GC.WaitForPendingFinalizers();
                return !system.IsAlive;
            },
            Patience
        );
        Assert.True(isCollected);

        [MethodImpl(MethodImplOptions.NoInlining)]
        WeakReference UseAndStop()
        {
            var own = network with { Listen = network.Listen with { Port = 0 }, Advertise = network.Listen with { Port = 0 } };
            var used = (ExtendedActorSystem)ClusterSystem.Create(own, ClusterSystem.SamplerRole, network.Advertise, Log);
            used.Provider.ResolveActorRef($"{used.Provider.DefaultAddress}/user");
            Task.Run(() => ClusterSystem.StopAsync(used)).Wait();
            return new WeakReference(used);
        }
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await stop.CancelAsync();
        await sampler;
        await host.DisposeAsync();
        await local.Terminate();
    }

    public void Dispose() => stop.Dispose();

    /// <summary>A certificate that is its own CA, as the Slurm script makes one.</summary>
    private static TlsIdentity NewIdentity()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=job", key, HashAlgorithmName.SHA256);
        using var made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var certificate = X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null);
        return new TlsIdentity(certificate, [certificate]);
    }

    private void Log(string level, string name, string message, params (string, object)[] fields) => events.Enqueue(name);

    private void StartSampler()
    {
        var own = network with { Listen = Endpoint.FacingCoordinator, Advertise = Endpoint.FacingCoordinator };
        sampler = new SamplerHost(new SamplerSettings(own, network.Advertise, 1, 0, null, null), Log).RunAsync(stop.Token);
    }

    private async Task RunTaskAsync()
    {
        var forest = SmallForests.Random(2);
        var settings = new ChainSettings(1, 0, 0, 0, 16);
        var order = new WorkOrder(
            new TaskId("test", 0, submitted++),
            1,
            new InputSet([new[] { forest }, Array.Empty<Focus>()]),
            new RunChain(settings, [0], null)
        );
        var promise = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
        dispatcher.Tell(new[] { new Submission(order, promise) });
        var completed = (ChainCompleted)await promise.Task.WaitAsync(Patience);
        Assert.Equal(Chain.Run(forest, settings, null).Marginals.Probability, completed.Traces[0].Marginals.Probability);
    }
}
