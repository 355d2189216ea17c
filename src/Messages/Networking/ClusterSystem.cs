using System.Reflection;
using Akka;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Event;
using Akka.Remote;

namespace Ionweave.Messages.Networking;

/// <summary>How one process takes part in a cluster.</summary>
/// <param name="Advertise">Where others reach it. Port 0 stands for the port that it is bound to.</param>
/// <param name="FailureSeconds">A node that is silent this long counts as unreachable, and is removed after as long again.</param>
internal sealed record NetworkSettings(Endpoint Listen, Endpoint Advertise, TlsIdentity? Tls, double FailureSeconds, bool IsVerbose);

/// <summary>Something that an operator may want to know: a sentence for people, and a name and fields for programs.</summary>
internal delegate void EventLog(string level, string name, string message, params (string Key, object Value)[] fields);

/// <summary>The actor system of a coordinator or a sampler in a cluster.</summary>
internal static class ClusterSystem
{
    public const string CoordinatorRole = "coordinator";
    public const string SamplerRole = "sampler";

    private const string Name = "ionweave";
    private const int MaxStopSeconds = 60;

    public static Address AddressOf(Endpoint endpoint, TlsIdentity? tls) =>
        Address.Parse($"akka{(tls is null ? "" : ".ssl")}.tcp://{Name}@{endpoint}");

    /// <inheritdoc cref="PortSetup"/>
    public static ActorSystem Create(
        NetworkSettings network,
        string role,
        Endpoint coordinator,
        EventLog log,
        Func<Connection, CancellationToken, Task>? serveData = null
    )
    {
        var listener = Ports.Listen(network.Listen, "--listen");
        var setup = ActorSystemSetup.Create(
            BootstrapSetup.Create().WithConfig(ClusterConfig.Of(network, role, coordinator)),
            new PortSetup(listener, network, serveData)
        );
        var system = ActorSystem.Create(Name, setup);
        system.RegisterOnTermination(listener.Dispose);

        // Akka would shut down a node that has been downed. A failure in the first phase calls that off: only a node's host ends its
        // system.
        CoordinatedShutdown
            .Get(system)
            .AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "veto", () =>
                Task.FromException<Done>(new NotSupportedException("Vetoed."))
            );
        if (network.IsVerbose)
            system.EventStream.Subscribe(system.ActorOf(Props.Create<LogRelay>(log)), typeof(LogEvent));
        return system;
    }

    /// <summary>Returns once the system has let go of its port, its threads and its memory.</summary>
    public static async Task StopAsync(ActorSystem system)
    {
        var stopped = system.Terminate();

        // Counted in steps, so that a pause of the whole process does not use the time up.
        for (var second = 0; second < MaxStopSeconds && !stopped.IsCompleted; second++)
            await Task.WhenAny(stopped, Task.Delay(1000));
        if (!stopped.IsCompleted)
            throw new TimeoutException($"This node's actor system did not stop within {MaxStopSeconds} s. Start the node again.");
        ReleaseThreadCaches(system);
    }

    /// <summary>
    /// Akka never disposes the thread-local cache in which it resolves actors, so each pool thread that used it would keep the whole
    /// system alive: 0.7 MB for every job. The cache is internal to Akka; a test shows if a new version moves it.
    /// </summary>
    private static void ReleaseThreadCaches(ActorSystem system)
    {
        var type = typeof(RemoteSettings).Assembly.GetType("Akka.Remote.Serialization.ActorRefResolveThreadLocalCache");
        if (type is not null && system.TryGetExtension(type, out var cache))
            (type.GetField("_current", BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(cache) as IDisposable)?.Dispose();
    }

    private sealed class LogRelay : ReceiveActor
    {
        public LogRelay(EventLog log) =>
            Receive<LogEvent>(entry =>
                log("debug", "akka", $"{entry.Message} {entry.Cause?.GetBaseException().Message}".Trim(), ("source", entry.LogSource))
            );
    }
}
