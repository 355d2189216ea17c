using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.SamplerNode;

internal static class TaskThread
{
    /// <summary>Runs a task on a thread of its own. On the shared pool it would starve the actor system's timers and heartbeats.</summary>
    public static Task<(object Result, double[] SpeedUps)> Start(Cores cores, ITask task, object input, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => cores.Run(() => task.Run(input, cancellation)),
            cancellation,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
