using System.Diagnostics;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Messages.Networking;

namespace Ionweave.Coordinator.Cluster;

/// <summary>Makes waiting for samplers visible, and ends it at a deadline.</summary>
/// <param name="hosting">Fails once no sampler can join any more.</param>
internal sealed class NodeWatch(JobMonitor monitor, Task hosting, Endpoint address, TimeSpan timeout, EventLog log)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan BetweenChecks = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan BetweenNotices = TimeSpan.FromSeconds(10);

    private bool hasBegun;

    /// <summary>Waits for the samplers that a job starts with. Only the first call waits.</summary>
    public async Task BeginAsync(int nodes, CancellationToken cancellation)
    {
        if (hasBegun)
            return;
        var start = monitor.Seconds;
        await WaitForAsync(nodes, cancellation);
        monitor.WaitSeconds = monitor.Seconds - start;
        hasBegun = true;
    }

    /// <summary>Runs until it is cancelled, and fails the job if it is ever left without a sampler for too long.</summary>
    public async Task GuardAsync(TaskRunner runner, CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                await WaitForAsync(1, cancellation);
                await Task.Delay(BetweenChecks, cancellation);
            }
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            runner.Fail(failure);
        }
    }

    private async Task WaitForAsync(int nodes, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        var nextNotice = TimeSpan.Zero;
        for (; monitor.Nodes < nodes || hosting.IsFaulted; await Task.Delay(Poll, cancellation))
        {
            if (hosting.IsFaulted)
                await hosting;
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
            nextNotice = waited.Elapsed + BetweenNotices;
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
}
