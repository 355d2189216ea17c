using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

/// <summary>A task with its input, ready to be dispatched.</summary>
/// <param name="Id">Unique within a job, and the same whenever that job is run.</param>
/// <param name="Cost">In any unit that is the same throughout a stage.</param>
internal sealed record WorkOrder(TaskId Id, long Cost, object Input, ITask Task);
