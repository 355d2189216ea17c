using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Serialization;

namespace Ionweave.Tests.Support;

/// <summary>Runs each task at once, after it, its input and its result have gone through the serializer.</summary>
internal sealed class WiredTasks : IFileTasks, ITaskRunner
{
    public int Count { get; private set; }

    public T Run<T>(Func<ITaskRunner, int, Task<T>> job) => job(this, 0).GetAwaiter().GetResult();

    public void Expect(string stage, int tasks) => Count += tasks;

    public Task<TResult>[] Start<TInput, TResult>(IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class => [.. batch.Select(work => Task.FromResult(Sent(Sent(work.Task).Run(Sent(work.Input), default))))];

    private static T Sent<T>(T value) => (T)Payload.Decode(Payload.Encode(value).ToArray());
}
