using Akka.Actor;
using Akka.Cluster;

namespace Ionweave.Coordinator.Cluster;

/// <summary>
/// Downs each sampler that stays unreachable. It runs on the coordinator alone, in place of a split-brain resolver: there is no
/// job without the coordinator, so its side of any cut is the one that survives.
/// </summary>
internal sealed class Evictor : ReceiveActor, IWithTimers
{
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);

    public Evictor(TimeSpan patience)
    {
        Receive<ClusterEvent.UnreachableMember>(change => Timers.StartSingleTimer(change.Member.UniqueAddress, change.Member, patience));
        Receive<ClusterEvent.ReachableMember>(change => Timers.Cancel(change.Member.UniqueAddress));
        Receive<ClusterEvent.MemberRemoved>(change => Timers.Cancel(change.Member.UniqueAddress));
        Receive<Member>(overdue => cluster.Down(overdue.Address));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() =>
        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IReachabilityEvent),
            typeof(ClusterEvent.MemberRemoved)
        );
}
