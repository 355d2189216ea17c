using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;

namespace Ionweave.Messages.Wire;

/// <summary>
/// Routes worker messages, and places each node's shard on that node. Akka's own strategies balance counts of shards,
/// but here the load is balanced by the dispatcher, which must know where a worker runs.
/// </summary>
internal sealed class WorkerSharding(Address self) : IMessageExtractor, IShardAllocationStrategy
{
    /// <summary>Every node starts a region. The coordinator's hosts no worker, but as the oldest it holds the table of shards.</summary>
    public static IActorRef Start(ActorSystem system, Props worker)
    {
        var routing = new WorkerSharding(Akka.Cluster.Cluster.Get(system).SelfAddress);
        return ClusterSharding
            .Get(system)
            .Start("worker", worker, ClusterShardingSettings.Create(system), routing, routing, PoisonPill.Instance);
    }

    public string? EntityId(object message) => message is IWorkerMessage { Worker.Slot: var slot } ? $"{slot}" : null;

    public object EntityMessage(object message) => message;

    public string? ShardId(object message) => (message as IWorkerMessage)?.Worker.ShardId;

    public string ShardId(string entityId, object? messageHint = null) => ShardId(messageHint!)!;

    /// <summary>Fails while the node's region has yet to register, upon which the asking region tries again.</summary>
    public Task<IActorRef> AllocateShard(
        IActorRef requester,
        string shardId,
        IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations
    ) =>
        currentShardAllocations.Keys.FirstOrDefault(region =>
            (region.Path.Address.HasLocalScope ? self : region.Path.Address).ToString() == WorkerId.AddressOf(shardId)
        )
            is { } home
            ? Task.FromResult(home)
            : Task.FromException<IActorRef>(new InvalidOperationException($"The node of shard {shardId} has no region."));

    public Task<IImmutableSet<string>> Rebalance(
        IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
        IImmutableSet<string> rebalanceInProgress
    ) => Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);
}
