using Akka.Actor;
using Ionweave.Coordinator.Store;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Dispatch;

/// <summary>One task of a batch. Its types let the job await a typed result.</summary>
internal readonly record struct Work<TInput, TResult>(TaskId Id, long Cost, TInput Input, ITask<TInput, TResult> Task)
    where TInput : class
    where TResult : class;

/// <summary>What a job sees of the engine: it hands in tasks, and gets each result from the store or from a sampler.</summary>
internal sealed class TaskRunner(IActorRef dispatcher, RunStore store, JobMonitor monitor, CancellationToken cancellation)
{
    private TaskCompletionSource<object> Failure { get; init; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private string Scope { get; init; } = "";

    /// <summary>A runner for a job within this one, whose task ids need only be unique under <paramref name="name"/>.</summary>
    public TaskRunner Within(string name) => new(dispatcher, store, monitor, cancellation) { Failure = Failure, Scope = $"{Scope}{name}." };

    /// <summary>Announces tasks ahead of <see cref="Start"/>, so that progress knows a stage's length.</summary>
    public void Expect(string stage, int tasks) => monitor.Expect(stage, tasks);

    /// <summary>Announces a batch, and awaits all of it.</summary>
    public Task<TResult[]> RunAsync<TInput, TResult>(string stage, IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class
    {
        var work = batch.ToArray();
        Expect(stage, work.Length);
        return Task.WhenAll(Start(work));
    }

    /// <summary>A batch reaches the dispatcher whole, so that its largest task is the first to start.</summary>
    public Task<TResult>[] Start<TInput, TResult>(IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class
    {
        var submissions = new List<Submission>();
        var results = new List<Task<TResult>>();
        foreach (var (ownId, cost, input, task) in batch)
        {
            var id = ownId with { Scope = Scope };
            cancellation.ThrowIfCancellationRequested();
            if (store.Load(id) is TResult stored)
            {
                monitor.Stored(id, resumed: true);
                results.Add(Task.FromResult(stored));
                continue;
            }

            submissions.Add(new Submission(new WorkOrder(id, cost, input, task), new(TaskCreationOptions.RunContinuationsAsynchronously)));
            results.Add(KeepAsync<TResult>(id, submissions[^1].Promise.Task));
        }

        dispatcher.Tell(submissions.ToArray());
        return [.. results];
    }

    /// <summary>Ends the job: every task that is awaited, now or later, throws this.</summary>
    public void Fail(Exception reason) => Failure.TrySetException(reason);

    private async Task<TResult> KeepAsync<TResult>(TaskId id, Task<object> promise)
    {
        try
        {
            var result = await await Task.WhenAny(Failure.Task, promise).WaitAsync(cancellation);
            store.Save(id, result);
            monitor.Stored(id, resumed: false);
            return (TResult)result;
        }
        catch (Exception error)
        {
            Fail(error);
            throw;
        }
    }
}
