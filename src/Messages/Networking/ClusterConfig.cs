using Akka.Cluster.Sharding;
using Akka.Configuration;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Wire;

namespace Ionweave.Messages.Networking;

/// <summary>
/// Akka's settings, which make the cluster a star. The coordinator watches every sampler, and alone decides who leaves. Samplers
/// suspect nobody and store nothing for one another, so a job needs no link but those of the coordinator.
/// </summary>
internal static class ClusterConfig
{
    private const string SuspectNobody = """
        monitored-by-nr-of-members = 1
        acceptable-heartbeat-pause = 36500d
        """;

    public static Config Of(NetworkSettings network, string role, Endpoint coordinator) =>
        ConfigurationFactory.ParseString(Text(network, role, coordinator)).WithFallback(ClusterSharding.DefaultConfig());

    private static string WatchEveryone(double failureSeconds) =>
        $"""
            monitored-by-nr-of-members = 1000000
            acceptable-heartbeat-pause = {(int)(1000 * failureSeconds)}ms
            """;

    private static string Text(NetworkSettings network, string role, Endpoint coordinator) =>
        $$"""
            akka {
              loglevel = {{(network.IsVerbose ? "INFO" : "OFF")}}
              stdout-loglevel = OFF
              loggers = []
              log-dead-letters = off
              scheduler.tick-duration = 50ms
              coordinated-shutdown {
                run-by-clr-shutdown-hook = off
                run-by-actor-system-terminate = off
                phases.before-service-unbind.recover = off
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
                handshake-timeout = 5s
                enabled-transports = [akka.remote.port]
                port {
                  transport-class = "{{typeof(PortTransport).AssemblyQualifiedName}}"
                  applied-adapters = []
                }
              }
              cluster {
                roles = [{{role}}]
                seed-nodes = ["{{ClusterSystem.AddressOf(coordinator, network.Tls)}}"]
                seed-node-timeout = 500ms
                retry-unsuccessful-join-after = 2s
                periodic-tasks-initial-delay = 100ms
                gossip-interval = 250ms
                leader-actions-interval = 250ms
                unreachable-nodes-reaper-interval = 250ms
                failure-detector {
                  heartbeat-interval = 500ms
                  {{(role == ClusterSystem.CoordinatorRole ? WatchEveryone(network.FailureSeconds) : SuspectNobody)}}
                }

                # Akka's resolver would down both ends of one cut link. No margin is needed, since a task may run twice.
                downing-provider-class = ""
                down-removal-margin = off

                # The table of shards stays in the coordinator's memory. Replicated, it would wait for samplers that have died.
                sharding {
                  state-store-mode = persistence
                  journal-plugin-id = akka.persistence.journal.inmem
                  snapshot-plugin-id = akka.persistence.snapshot-store.inmem
                  passivate-idle-entity-after = off
                  retry-interval = 200ms
                }
              }
            }
            """;
}
