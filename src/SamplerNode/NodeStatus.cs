using Ionweave.Inference.Sharding;

namespace Ionweave.SamplerNode;

/// <summary>What a sampler has done since it started, for its metrics. Any thread may read or write it.</summary>
internal sealed class NodeStatus
{
    private long running,
        completed,
        failed,
        peakSweeps;

    /// <summary>Bound to its port, and not leaving.</summary>
    public bool IsReady { get; set; }

    public bool IsJoined { get; set; }

    public long Running => running;

    public long Completed => completed;

    /// <summary>Abandoned tasks included.</summary>
    public long Failed => failed;

    public long PeakSweeps => peakSweeps;

    public void TaskStarted() => Interlocked.Increment(ref running);

    public void TaskEnded(object? result)
    {
        Interlocked.Decrement(ref running);
        Interlocked.Increment(ref result is null ? ref failed : ref completed);
        Interlocked.Add(ref peakSweeps, (result as ISampled)?.PeakSweeps ?? 0);
    }
}
