using Akka.Actor;
using Akka.Cluster;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Cluster;

/// <summary>
/// Admits samplers that are members of the cluster and speak this protocol, and keeps a <see cref="RemoteSlot"/> for each of their threads.
/// </summary>
internal sealed class NodeRegistry : ReceiveActor
{
    private const int MaxSlots = 4096;

    private readonly Dictionary<(string Address, int Life), MemberStatus> members = [];
    private readonly Dictionary<(string Address, int Life), (IActorRef Agent, IActorRef[] Slots)> admitted = [];
    private readonly IActorRef dispatcher;
    private readonly IActorRef region;
    private readonly Depot depot;
    private readonly JobMonitor monitor;
    private readonly EventLog log;

    public NodeRegistry(IActorRef dispatcher, IActorRef region, Depot depot, JobMonitor monitor, EventLog log)
    {
        this.dispatcher = dispatcher;
        this.region = region;
        this.depot = depot;
        this.monitor = monitor;
        this.log = log;
        Receive<NodeHello>(Greet);
        Receive<ClusterEvent.IMemberEvent>(change => Track(change.Member));
        Receive<JobOver>(over =>
        {
            foreach (var (agent, _) in admitted.Values)
                agent.Tell(over);
            Sender.Tell(over);
        });
    }

    protected override void PreStart() =>
        Akka.Cluster.Cluster.Get(Context.System).Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));

    /// <summary>A restarted registry would number its attempts afresh, and workers would ignore them. A new system is safe.</summary>
    protected override void PreRestart(Exception reason, object message) => Context.System.Terminate();

    /// <summary>A restarted slot would have forgotten its task. A stopped one has it run elsewhere.</summary>
    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    private static string Short(string address) => address[(address.IndexOf('@') + 1)..];

    private void Greet(NodeHello hello)
    {
        // Another release may compute other numbers, and tables must not depend on where a task ran.
        if (hello.Protocol != NodeHello.CurrentProtocol || hello.Version != NodeHello.CurrentVersion)
        {
            var reason =
                $"The coordinator runs Ionweave {NodeHello.CurrentVersion} (protocol {NodeHello.CurrentProtocol}), "
                + $"and the sampler at {Short(hello.Address)} "
                + $"runs {hello.Version} (protocol {hello.Protocol}). Install the same release on both.";
            log("warning", "node_refused", reason, ("address", Short(hello.Address)));
            Sender.Tell(new NodeRefused(reason));
            return;
        }

        var node = (hello.Address, hello.Life);
        if (!members.TryGetValue(node, out var status))
        {
            Sender.Tell(new NodeUnknown());
            return;
        }

        // A member is welcome at once, but sharding reaches it only when it is up, which waits for any lost node to be downed.
        Sender.Tell(new NodeWelcome());
        if (status != MemberStatus.Up || admitted.ContainsKey(node))
            return;
        admitted[node] = (
            Sender,
            [
                .. Enumerable
                    .Range(0, Math.Clamp(hello.Slots, 1, MaxSlots))
                    .Select(slot =>
                        Context.ActorOf(
                            Props.Create<RemoteSlot>(dispatcher, region, new WorkerId(hello.Address, hello.Life, slot), depot, monitor)
                        )
                    ),
            ]
        );
        monitor.Nodes = admitted.Count;
        log(
            "info",
            "node_joined",
            $"Sampler {Short(hello.Address)} joined; threads: {hello.Slots}.",
            ("address", Short(hello.Address)),
            ("threads", hello.Slots)
        );
    }

    private void Track(Member member)
    {
        var node = (Address: member.Address.ToString(), member.UniqueAddress.Uid);
        if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
        {
            members[node] = member.Status;
            return;
        }

        members.Remove(node);
        if (!admitted.Remove(node, out var gone))
            return;
        foreach (var slot in gone.Slots)
            Context.Stop(slot);
        monitor.Nodes = admitted.Count;
        var hasLeft = member.Status is MemberStatus.Leaving or MemberStatus.Exiting;
        log(
            hasLeft ? "info" : "warning",
            hasLeft ? "node_left" : "node_lost",
            $"Sampler {Short(node.Address)} {(hasLeft ? "left" : "was lost")}. Its unfinished tasks are run again.",
            ("address", Short(node.Address))
        );
    }
}
