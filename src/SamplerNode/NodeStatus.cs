using Ionweave.Inference.Sharding;
using Ionweave.Messages.Networking;

namespace Ionweave.SamplerNode;

/// <summary>What a sampler has done since it started, for its metrics. Any thread may read or write it.</summary>
internal sealed class NodeStatus
{
    private long running,
        completed,
        failed,
        peakSweeps;

    public bool IsJoined { get; set; }

    public long Completed => completed;

    public long PeakSweeps => peakSweeps;

    public Metric[] Metrics(long cachedBytes) =>
        [
            new("sampler_joined", "1 while a coordinator has this node.", IsJoined ? 1 : 0),
            new("sampler_tasks_running", "Tasks being fetched or run.", running),
            new("sampler_tasks_completed_total", "Tasks run to their end.", completed),
            new("sampler_tasks_failed_total", "Tasks that failed or were abandoned.", failed),
            new("sampler_cache_bytes", "Cached inputs.", cachedBytes),
        ];

    public void TaskStarted() => Interlocked.Increment(ref running);

    public void TaskEnded(object? result)
    {
        Interlocked.Decrement(ref running);
        Interlocked.Increment(ref result is null ? ref failed : ref completed);
        Interlocked.Add(ref peakSweeps, (result as ISampled)?.PeakSweeps ?? 0);
    }
}
