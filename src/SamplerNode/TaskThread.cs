using Ionweave.Inference.Sharding;

namespace Ionweave.SamplerNode;

internal static class TaskThread
{
    /// <summary>Runs a task on a thread of its own. On the shared pool it would starve the actor system's timers and heartbeats.</summary>
    public static Task<object> Start(ITask task, object input, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => task.Run(input, cancellation),
            cancellation,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
