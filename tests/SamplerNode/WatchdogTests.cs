using Ionweave.SamplerNode;

namespace Ionweave.Tests.SamplerNode;

public sealed class WatchdogTests
{
    [Fact]
    public async Task StalledNode_Exits_EvenWithNoMemoryLeftToSaySo()
    {
        var status = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var watchdog = new Watchdog(
            TimeSpan.FromMilliseconds(1),
            (_, _, _, _) => throw new InsufficientMemoryException(),
            status.SetResult
        );
        Assert.Equal(1, await status.Task.WaitAsync(TimeSpan.FromSeconds(120)));
    }
}
