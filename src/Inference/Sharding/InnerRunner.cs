using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>Runs the tasks of a job that is itself one task, at once and on the cores that it can borrow.</summary>
internal sealed class InnerRunner(CancellationToken cancellation) : ITaskRunner
{
    public void Expect(string stage, int tasks) { }

    public Task<TResult>[] Start<TInput, TResult>(IEnumerable<Work<TInput, TResult>> batch)
        where TInput : class
        where TResult : class
    {
        var work = batch.ToArray();
        var largestFirst = Arrays.SortOrder(Array.ConvertAll(work, one => (double)-one.Cost));
        var results = Cores.Map(work.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Task.FromResult(work[largestFirst[i]].Task.Run(work[largestFirst[i]].Input, cancellation));
        });
        return results.At(Arrays.Inverse(largestFirst));
    }
}
