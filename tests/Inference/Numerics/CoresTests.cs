using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Numerics;

public class CoresTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Fact]
    public void Steps_RunOnEverySpareCore_AndKeepTheirOrder()
    {
        using var together = new CountdownEvent(3);

        var (values, _) = new Cores(3).Run(() => Cores.Map(3, step => (step, Meet(together))));

        Assert.Equal([(0, true), (1, true), (2, true)], values);
    }

    [Fact]
    public void SpeedUps_GrowWithTheCores_ButNotPastTheSteps()
    {
        var (_, speedUps) = new Cores(1).Run(() => Cores.Map(3, _ => SpinWait.SpinUntil(() => false, 5)));

        Assert.InRange(speedUps[0], Math.BitIncrement(1.0), 2);
        Assert.InRange(speedUps[1], speedUps[0], 3);
        Assert.Equal(speedUps[1], speedUps[2]);
        Assert.Equal([1, 1, 1], new Cores(4).Run(() => 0).SpeedUps);
    }

    [Fact]
    public void CoreOfAnotherTask_IsNotBorrowed_UnlessThatWaits()
    {
        var cores = new Cores(2);
        using var together = new CountdownEvent(2);

        cores.Run(() =>
        {
            Assert.Single(OnOwnThread(() => Cores.Map(200, _ => Environment.CurrentManagedThreadId)).Distinct());
            Cores.Idle(() => Assert.Equal([true, true], OnOwnThread(() => Cores.Map(2, _ => Meet(together)))));
            return 0;
        });

        T OnOwnThread<T>(Func<T> task) => Task.Factory.StartNew(() => cores.Run(task).Result, TaskCreationOptions.LongRunning).Result;
    }

    [Fact]
    public void FailedStep_FailsTheTask_AndGivesTheCoresBack()
    {
        var cores = new Cores(2);
        using var together = new CountdownEvent(2);

        Assert.Throws<IOException>(() => cores.Run(() => Cores.Map(50, step => step == 7 ? throw new IOException() : step)));

        Assert.False(Cores.IsInTask);
        Assert.Equal([true, true], cores.Run(() => Cores.Map(2, _ => Meet(together))).Result);
    }

    [Fact]
    public void StepsOfAStep_StayOnItsThread()
    {
        var threads = new Cores(8).Run(() => Cores.Map(2, _ => Cores.Map(100, _ => Environment.CurrentManagedThreadId))).Result;
        Assert.All(threads, own => Assert.Single(own.Distinct()));
    }

    private static bool Meet(CountdownEvent together) => together.Signal() || together.Wait(Patience);
}
