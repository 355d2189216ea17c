using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;

namespace Ionweave.Messages;

// What the dispatcher and a slot say to each other. A slot runs one task at a time, in this process or through a link to a node.

/// <summary>Sent by a slot when it can take its first task.</summary>
/// <param name="Node">Slots of one node fail and slow down together.</param>
internal sealed record SlotOpened(string Node);

internal sealed record RunTask(WorkOrder Order);

/// <summary>Tells a slot that another has finished its task first. It still answers, with either outcome.</summary>
internal sealed record AbandonTask(TaskId Id);

/// <param name="Encoded">The result as it came from another process; null from this one.</param>
internal sealed record TaskCompleted(TaskId Id, object Result, ReceivedBytes? Encoded = null);

internal sealed record TaskFailed(TaskId Id, string Cause)
{
    public static string Describe(Exception error) => $"{error.GetBaseException().GetType().Name}: {error.GetBaseException().Message}";
}
