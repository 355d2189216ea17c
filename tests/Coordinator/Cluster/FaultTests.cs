using Ionweave.Tests.Support;
using static Ionweave.Tests.Coordinator.Cluster.ClusterRig;

namespace Ionweave.Tests.Coordinator.Cluster;

[Collection(nameof(RealProcesses))]
public sealed class FaultTests : IDisposable
{
    private readonly ClusterRig rig = new();

    private int Retries => (int)rig.Result.Run["timings"]["retries"];

    public void Dispose() => rig.Dispose();

    [LinuxFact]
    public async Task OneTwoAndThreeSamplers_GiveTheLocalTables_AndServeJobAfterJob()
    {
        var samplers = new List<RunningProgram>();
        for (var count = 1; count <= 3; count++)
        {
            samplers.Add(rig.Sampler());
            await rig.FinishesLikeALocalRunAsync(rig.Coordinator("--min-nodes", $"{count}"));
            Assert.Equal(count, (int)rig.Result.Run["timings"]["nodes"]);
            Directory.Delete(rig.Result.Folder, recursive: true);
        }

        foreach (var sampler in samplers)
            Assert.True(await sampler.MetricAsync("sampler_tasks_completed_total") > 0);
    }

    [LinuxFact]
    public async Task KilledSamplers_TheOldestThenAnother_CostOnlyTheirRunningTasks()
    {
        var coordinator = rig.Coordinator("--min-nodes", "3");
        var oldest = rig.Sampler();
        await coordinator.UntilMetricAsync("nodes");
        var younger = rig.Sampler();
        var _ = rig.Sampler();
        await MidJobAsync(coordinator);
        oldest.Signal("KILL");
        younger.Signal("KILL");
        await rig.FinishesLikeALocalRunAsync(coordinator);
        Assert.True(Retries >= 2);
    }

    [LinuxFact]
    public async Task AllSamplersKilled_TheJobWaitsForANewOne()
    {
        var coordinator = rig.Coordinator("--min-nodes", "2");
        var samplers = new[] { rig.Sampler(), rig.Sampler() };
        await MidJobAsync(coordinator);
        foreach (var sampler in samplers)
            sampler.Signal("KILL");
        await coordinator.UntilLoggedAsync("Waiting for samplers: 0 of 1");
        rig.Sampler();
        await rig.FinishesLikeALocalRunAsync(coordinator);
        Assert.True(Retries >= 2);
    }

    [LinuxFact]
    public async Task KilledCoordinator_ResumesWithTheSameSampler_AndRepeatsOnlyADamagedCheckpoint()
    {
        var coordinator = rig.Coordinator();
        rig.Sampler();
        await MidJobAsync(coordinator);
        coordinator.Signal("KILL");
        await coordinator.ExitsWithAsync(137);
        var stored = rig.Checkpoints;
        File.WriteAllBytes(stored[0], File.ReadAllBytes(stored[0])[..^1]);

        var resumed = rig.Coordinator();
        await rig.FinishesLikeALocalRunAsync(resumed);
        Assert.Contains("is damaged", resumed.Log);
        Assert.Equal(stored.Length - 1, rig.Result.Count("resumed"));
    }

    [LinuxFact]
    public async Task PausedSampler_GoesOnAfterAShortPause_AndJoinsAgainAfterALongOne()
    {
        var coordinator = rig.Coordinator();
        var sampler = rig.Sampler();
        await MidJobAsync(coordinator);
        sampler.Signal("STOP");
        await Task.Delay(1200);
        sampler.Signal("CONT");
        await coordinator.UntilMetricAsync("tasks_completed_total", await coordinator.MetricAsync("tasks_completed_total") + 2);
        sampler.Signal("STOP");
        await coordinator.UntilLoggedAsync("was lost");
        sampler.Signal("CONT");
        await rig.FinishesLikeALocalRunAsync(coordinator);
        Assert.True(Retries >= 1);
    }

    [LinuxFact]
    public async Task CutLink_IsSurvivedOnceItHeals()
    {
        var coordinatorBound = RunningProgram.FreeAddress();
        var samplerBound = RunningProgram.FreeAddress();
        var samplerPublic = RunningProgram.FreeAddress();
        using Link inward = new(rig.Address, coordinatorBound);
        using Link outward = new(samplerPublic, samplerBound);
        var coordinator = rig.Job("--listen", coordinatorBound, "--advertise", rig.Address);
        rig.Sampler("--listen", samplerBound, "--advertise", samplerPublic);
        await MidJobAsync(coordinator);
        inward.IsCut = true;
        outward.IsCut = true;
        await coordinator.UntilLoggedAsync("was lost");
        inward.IsCut = false;
        outward.IsCut = false;
        await rig.FinishesLikeALocalRunAsync(coordinator);
        Assert.True(Retries >= 1);
    }

    [LinuxFact]
    public async Task TerminatedSampler_LeavesGracefully()
    {
        var coordinator = rig.Coordinator();
        var leaver = rig.Sampler();
        await MidJobAsync(coordinator);
        leaver.Signal("TERM");
        await leaver.ExitsWithAsync(0);
        rig.Sampler();
        await rig.FinishesLikeALocalRunAsync(coordinator);
        Assert.Contains(" left. ", coordinator.Log);
        Assert.DoesNotContain("was lost", coordinator.Log);
    }

    [LinuxFact]
    public async Task InterruptedLocalRun_ResumesWithoutRepeatingATask()
    {
        var first = rig.Job("--threads", "1");
        await MidJobAsync(first);
        first.Signal("TERM");
        await first.ExitsWithAsync(1);
        Assert.Contains("Run the same command again", first.Log);
        Assert.Empty(Directory.GetFiles(rig.Result.Folder));
        var stored = rig.Checkpoints.Length;
        await rig.FinishesLikeALocalRunAsync(rig.Job());
        Assert.Equal(stored, rig.Result.Count("resumed"));
    }

    [LinuxFact]
    public async Task NoSampler_EndsTheJobAtItsDeadline()
    {
        var coordinator = rig.Coordinator("--wait-timeout", "1");
        await coordinator.ExitsWithAsync(1);
        Assert.Contains($"0 of 1 samplers had joined after 1 s. Start them with: ionweave node --join {rig.Address}", coordinator.Log);
    }
}
