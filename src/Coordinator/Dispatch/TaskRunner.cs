using Akka.Actor;
using Ionweave.Coordinator.Store;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Dispatch;

/// <summary>What a job sees of the engine: it hands in tasks, and gets each result from the store or from a sampler.</summary>
/// <param name="store">Null to keep no results.</param>
internal sealed class TaskRunner(IActorRef dispatcher, RunStore? store, JobMonitor monitor, CancellationToken cancellation) : ITaskRunner
{
    private TaskCompletionSource<object> Failure { get; init; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private string Scope { get; init; } = "";

    /// <summary>A runner for a job within this one, whose task ids need only be unique under <paramref name="name"/>.</summary>
    public TaskRunner Within(string name) => new(dispatcher, store, monitor, cancellation) { Failure = Failure, Scope = $"{Scope}{name}." };

    public void Expect(string stage, int tasks) => monitor.Expect(stage, tasks);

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
            var key = store is null ? null : RunStore.KeyOf(task, input);
            if (store?.Load(id, key) is TResult stored)
            {
                monitor.Stored(id, resumed: true);
                results.Add(Task.FromResult(stored));
                continue;
            }

            submissions.Add(new Submission(new WorkOrder(id, cost, input, task), new(TaskCreationOptions.RunContinuationsAsynchronously)));
            results.Add(KeepAsync<TResult>(id, key, submissions[^1]));
        }

        dispatcher.Tell(submissions.ToArray());
        return [.. results];
    }

    /// <summary>Ends the job: every task that is awaited, now or later, throws this.</summary>
    public void Fail(Exception reason) => Failure.TrySetException(reason);

    private async Task<TResult> KeepAsync<TResult>(TaskId id, string? key, Submission submission)
    {
        try
        {
            var result = await await Task.WhenAny(Failure.Task, submission.Promise.Task).WaitAsync(cancellation);
            using (submission.Encoded)
                store?.Save(id, submission.Encoded?.AsEncoded() ?? result, key);
            monitor.Stored(id, resumed: false);
            return (TResult)result;
        }
        catch (Exception error) when (error is not InputException)
        {
            // Bad input ends only its own task: the others are worth keeping, and may find more to mend.
            Fail(error);
            throw;
        }
    }
}
