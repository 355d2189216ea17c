using Ionweave.Messages.Tasks;

namespace Ionweave.Tests.Messages;

public class ThreadClockTests
{
    [Fact]
    public void ItsSmallestStep_IsFarShorterThanAChain()
    {
        var smallest = Enumerable
            .Range(0, 20)
            .Min(_ =>
            {
                var start = ThreadClock.Seconds();
                var now = start;
                while (now == start)
                    now = ThreadClock.Seconds();
                return now - start;
            });
        Assert.InRange(smallest, double.Epsilon, 1e-3);
    }
}
