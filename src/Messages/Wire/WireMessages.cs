namespace Ionweave.Messages.Wire;

/// <summary>Marks what may cross the network. Nothing else of ours has a serializer.</summary>
internal interface IWireMessage;

/// <summary>A message for one worker, delivered through cluster sharding.</summary>
internal interface IWorkerMessage : IWireMessage
{
    WorkerId Worker { get; }
}

/// <summary>One thread of one life of a node. The node is the shard, and the worker an entity in it.</summary>
/// <param name="Address">The node's Akka address.</param>
/// <param name="Life">Tells a restarted node from the one that had its address before.</param>
internal sealed record WorkerId(string Address, int Life, int Slot)
{
    public string ShardId => $"{Life}@{Address}";

    public static string AddressOf(string shardId) => shardId[(shardId.IndexOf('@') + 1)..];
}

/// <summary>
/// A sampler offers its slots, and goes on doing so to learn that it is still wanted. This message and its two answers
/// keep their form in every release, so that a mismatch can always be explained.
/// </summary>
internal sealed record NodeHello(int Protocol, string Version, string Address, int Life, int Slots) : IWireMessage
{
    /// <summary>Raised with any change to a message, task, input or result.</summary>
    public const int CurrentProtocol = 7;

    public static string CurrentVersion { get; } = typeof(NodeHello).Assembly.GetName().Version!.ToString(3);
}

internal sealed record NodeWelcome : IWireMessage;

internal sealed record NodeRefused(string Reason) : IWireMessage;

/// <summary>The greeter is no member of this cluster: not yet, not any more, or because it joined an earlier coordinator.</summary>
internal sealed record NodeUnknown : IWireMessage;

/// <summary>Lets samplers look for the next coordinator at once, without waiting to find this one gone.</summary>
internal sealed record JobOver : IWireMessage;

/// <summary>Names a payload by its XXH128. A small one travels along; a larger one goes through the <see cref="Depot"/>.</summary>
internal sealed record BlobRef(string Hash, int Length, byte[]? Inline);

/// <summary>Repeated until it is answered, so any message may be lost. A worker starts each attempt once.</summary>
/// <param name="Ticket">Of its <see cref="Consignment"/>.</param>
internal sealed record Assign(WorkerId Worker, long Attempt, string Ticket, BlobRef[] Inputs, BlobRef Task, bool IsAbandoned)
    : IWorkerMessage;

/// <summary>Holds either a result or the cause of a failure.</summary>
/// <param name="IsBadInput">The failure is a message for the user, and another try would end the same way.</param>
/// <param name="SpeedUps">That the task could have had on 2, 4 and 8 cores.</param>
internal sealed record Finished(long Attempt, BlobRef? Result, string? Failure, bool IsBadInput = false, double[]? SpeedUps = null)
    : IWireMessage;
