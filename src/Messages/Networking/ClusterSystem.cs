using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport.DotNetty;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Wire;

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

    public static Address AddressOf(Endpoint endpoint, TlsIdentity? tls) =>
        Address.Parse($"akka{(tls is null ? "" : ".ssl")}.tcp://{Name}@{endpoint}");

    public static ActorSystem Create(NetworkSettings network, string role, Endpoint coordinator, EventLog log)
    {
        var config = ConfigurationFactory.ParseString(Settings(network, role, coordinator)).WithFallback(ClusterSharding.DefaultConfig());
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        if (network.Tls is { } tls)
        {
            setup = setup.And(
                new DotNettySslSetup(
                    tls.Certificate,
                    suppressValidation: false,
                    requireMutualAuthentication: true,
                    (certificate, _, _, _, _) => tls.Distrust(certificate) is null
                )
            );
        }

        var system = ActorSystem.Create(Name, setup);
        if (network.IsVerbose)
            system.EventStream.Subscribe(system.ActorOf(Props.Create<LogRelay>(log)), typeof(LogEvent));
        return system;
    }

    private static string Settings(NetworkSettings network, string role, Endpoint coordinator) =>
        $$"""
            akka {
              loglevel = {{(network.IsVerbose ? "INFO" : "OFF")}}
              stdout-loglevel = OFF
              loggers = []
              log-dead-letters = off
              coordinated-shutdown {
                run-by-clr-shutdown-hook = off
                run-by-actor-system-terminate = off
              }
              actor {
                provider = cluster
                serialization-settings.allow-unregistered-types = off
                serializers {
                  wire = "{{typeof(WireSerializer).AssemblyQualifiedName}}"
                  json = "{{typeof(RefusingSerializer).AssemblyQualifiedName}}"
                }
                serialization-bindings { "{{typeof(IWireMessage).FullName}}, {{typeof(IWireMessage).Assembly.GetName().Name}}" = wire }
              }
              remote {
                retry-gate-closed-for = 500ms
                shutdown-timeout = 2s
                flush-wait-on-shutdown = 500ms
                watch-failure-detector.acceptable-heartbeat-pause = {{(int)(4000 * network.FailureSeconds)}}ms
                dot-netty.tcp {
                  hostname = "{{network.Listen.Host}}"
                  port = {{network.Listen.Port}}
                  public-hostname = "{{network.Advertise.Host}}"
                  public-port = {{network.Advertise.Port}}
                  enable-ssl = {{(network.Tls is null ? "false" : "true")}}
                  maximum-frame-size = {{2 * Blob.ChunkBytes}}b
                  send-buffer-size = {{2 * Blob.ChunkBytes}}b
                  receive-buffer-size = {{2 * Blob.ChunkBytes}}b
                  connection-timeout = 5s
                }
              }
              cluster {
                roles = [{{role}}]
                seed-nodes = ["{{AddressOf(coordinator, network.Tls)}}"]
                seed-node-timeout = 500ms
                retry-unsuccessful-join-after = 2s
                periodic-tasks-initial-delay = 100ms
                gossip-interval = 250ms
                leader-actions-interval = 250ms
                unreachable-nodes-reaper-interval = 250ms
                down-removal-margin = 1s
                failure-detector {
                  heartbeat-interval = 500ms
                  acceptable-heartbeat-pause = {{(int)(1000 * network.FailureSeconds)}}ms
                }

                # The side with the coordinator survives. A plain majority would let dying samplers take the job with them.
                split-brain-resolver {
                  active-strategy = keep-majority
                  keep-majority.role = {{CoordinatorRole}}
                  down-all-when-unstable = off
                  stable-after = {{(int)(1000 * network.FailureSeconds)}}ms
                }
                sharding {
                  state-store-mode = ddata
                  passivate-idle-entity-after = off
                  retry-interval = 200ms
                  waiting-for-state-timeout = 1s
                  updating-state-timeout = 1s
                  distributed-data.durable.keys = []
                }
              }
            }
            """;

    private sealed class LogRelay : ReceiveActor
    {
        public LogRelay(EventLog log) =>
            Receive<LogEvent>(entry =>
                log("debug", "akka", $"{entry.Message} {entry.Cause?.GetBaseException().Message}".Trim(), ("source", entry.LogSource))
            );
    }
}
