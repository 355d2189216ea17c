namespace Ionweave.Inference.Sharding;

/// <summary>
/// A pure function of an input and of the task's own fields, seed included. It may be run anywhere, any number of times.
/// The input is the bulky part, which many tasks share and samplers cache.
/// </summary>
internal interface ITask
{
    /// <summary>True if nothing needs the result before the job's end, so that it should take only slots that would be idle.</summary>
    bool CanWait => false;

    /// <summary>False if no other task has its input, so that a sampler need not keep that.</summary>
    bool SharesInput => true;

    object Run(object input, CancellationToken cancellation);
}

/// <inheritdoc/>
internal interface ITask<in TInput, out TResult> : ITask
    where TResult : class
{
    TResult Run(TInput input, CancellationToken cancellation);

    object ITask.Run(object input, CancellationToken cancellation) => Run((TInput)input, cancellation);
}

/// <summary>Two or more inputs of one task, each of another type. They travel, and are cached, one by one.</summary>
internal sealed record InputSet(object[] Parts)
{
    public static object[] Split(object input) => (input as InputSet)?.Parts ?? [input];

    public static object Join(object[] parts) => parts is [var only] ? only : new InputSet(parts);

    public T Get<T>() => Parts.OfType<T>().Single();
}

/// <summary>A result that took Gibbs sweeps, counted per peak so that shards of any size add up.</summary>
internal interface ISampled
{
    long PeakSweeps { get; }
}

internal readonly record struct TaskId(string Stage, int Round, int Shard, int Chain = 0)
{
    /// <summary>Tells apart the jobs that run within one, such as the cells of a benchmark.</summary>
    public string Scope { get; init; } = "";

    public override string ToString() => $"{Scope}{Stage}-r{Round}-s{Shard}-c{Chain}";
}
