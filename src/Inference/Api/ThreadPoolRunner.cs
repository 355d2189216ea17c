using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Api;

/// <summary>Runs tasks in this process, and stores nothing.</summary>
internal sealed class ThreadPoolRunner(CancellationToken cancellation) : ITaskRunner
{
    // Leaves the pool's other threads to the caller's program.
    private readonly TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(
        TaskScheduler.Default,
        Environment.ProcessorCount
    ).ConcurrentScheduler;

    private readonly Cores cores = new(Environment.ProcessorCount);

    public void Expect(string stage, int tasks) { }

    public Task<TResult>[] Start<TInput, TResult>(IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class =>
        [
            .. batch.Select(work =>
                Task.Factory.StartNew(
                    () => cores.Run(() => work.Task.Run(work.Input, cancellation)).Result,
                    cancellation,
                    TaskCreationOptions.None,
                    scheduler
                )
            ),
        ];
}
