namespace Ionweave.Inference.Sharding;

/// <summary>One task of a batch. Its types let the job await a typed result.</summary>
internal readonly record struct Work<TInput, TResult>(TaskId Id, long Cost, TInput Input, ITask<TInput, TResult> Task)
    where TInput : class
    where TResult : class;

/// <summary>Runs tasks somewhere: the coordinator on its samplers, and the library on the thread pool.</summary>
internal interface ITaskRunner
{
    /// <summary>Announces tasks ahead of <see cref="Start"/>, so that progress knows a stage's length.</summary>
    void Expect(string stage, int tasks);

    Task<TResult>[] Start<TInput, TResult>(IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class;
}

internal static class TaskRunners
{
    /// <summary>Announces a batch, and awaits all of it.</summary>
    public static Task<TResult[]> RunAsync<TInput, TResult>(this ITaskRunner runner, string stage, IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class
    {
        var work = batch.ToArray();
        runner.Expect(stage, work.Length);
        return Task.WhenAll(runner.Start(work));
    }
}
