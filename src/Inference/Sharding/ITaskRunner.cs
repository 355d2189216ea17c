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

    /// <summary>
    /// Hands each result over in turn. Two batches are under way at most, so neither inputs nor results are ever held whole.
    /// </summary>
    public static async Task StreamAsync<TInput, TResult>(
        this ITaskRunner runner,
        IEnumerable<Work<TInput, TResult>> work,
        Action<TResult> take
    )
        where TInput : class
        where TResult : class
    {
        const int TasksPerBatch = 32;
        var running = new Queue<Task<TResult>>();
        foreach (var batch in work.Chunk(TasksPerBatch))
        {
            runner.Expect(batch[0].Id.Stage, batch.Length);
            Array.ForEach(runner.Start(batch), running.Enqueue);
            while (running.Count > TasksPerBatch)
                take(await running.Dequeue());
        }

        while (running.Count > 0)
            take(await running.Dequeue());
    }
}
