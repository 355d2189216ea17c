using Ionweave.Cli.Display;
using Ionweave.Coordinator;
using Ionweave.Inference.Sharding;

namespace Ionweave.Tests.Cli;

public class ProgressViewTests
{
    [Fact]
    public async Task StagesThatOverlap_AreEachPrintedAsDone()
    {
        using var log = new StringWriter();
        var monitor = new JobMonitor();
        monitor.Expect("learn", 2);
        monitor.Expect("match", 1);

        await new ProgressView(monitor, new Terminal(log, log, isWatched: false)).FollowAsync(WorkAsync());

        var lines = log.ToString().Split('\n', StringSplitOptions.TrimEntries);
        Assert.Single(lines, "learn: 2 of 2 tasks done");
        Assert.Single(lines, "match: 1 of 1 task done");

        async Task<bool> WorkAsync()
        {
            foreach (var stage in (string[])["learn", "match", "learn"])
            {
                await Task.Delay(150);
                monitor.Stored(new TaskId(stage, 0, 0), resumed: false);
            }

            return true;
        }
    }
}
