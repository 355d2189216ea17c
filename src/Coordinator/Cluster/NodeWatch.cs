using System.Diagnostics;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Messages.Networking;

namespace Ionweave.Coordinator.Cluster;

/// <summary>Makes waiting for samplers visible, and ends it at a deadline.</summary>
internal sealed class NodeWatch(JobMonitor monitor, Endpoint address, TimeSpan timeout, EventLog log)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan BetweenNotices = TimeSpan.FromSeconds(10);

    public async Task WaitForAsync(int nodes, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        var nextNotice = TimeSpan.Zero;
        for (; monitor.Nodes < nodes; await Task.Delay(Poll, cancellation))
        {
            if (waited.Elapsed >= timeout)
            {
                throw new JobFailedException(
                    $"{monitor.Nodes} of {nodes} samplers had joined after {timeout.TotalSeconds} s. "
                        + $"Start them with: ionweave node --join {address} "
                        + "(or raise --wait-timeout), then run the same command again to resume."
                );
            }

            if (waited.Elapsed < nextNotice)
                continue;
            nextNotice += BetweenNotices;
            log(
                "info",
                "waiting",
                $"Waiting for samplers: {monitor.Nodes} of {nodes}, for up to {(timeout - waited.Elapsed).TotalSeconds:0} s. "
                    + $"Start one with: ionweave node --join {address}",
                ("nodes", monitor.Nodes),
                ("wanted", nodes)
            );
        }
    }

    /// <summary>Runs until it is cancelled, and fails the job if it is ever left without a sampler for too long.</summary>
    public async Task GuardAsync(TaskRunner runner, CancellationToken cancellation)
    {
        try
        {
            for (; ; await Task.Delay(Poll, cancellation))
                await WaitForAsync(1, cancellation);
        }
        catch (JobFailedException failure)
        {
            runner.Fail(failure);
        }
    }
}
