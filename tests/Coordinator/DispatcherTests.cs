using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Tasks;
using Ionweave.SamplerNode;

namespace Ionweave.Tests.Coordinator;

public class DispatcherTests : TestKit
{
    private readonly IActorRef dispatcher;

    public DispatcherTests()
        : base("akka.test.single-expect-default = 30s") => dispatcher = Sys.ActorOf(Props.Create<DispatcherActor>(new JobMonitor()));

    [Fact]
    public void FreeSlot_GetsTheLargestTaskAndOnlyOne()
    {
        var slot = OpenSlot("a");
        Submit(1, 9, 5);
        foreach (var cost in new[] { 9, 5, 1 })
        {
            var order = slot.ExpectMsg<RunTask>().Order;
            Assert.Equal(cost, order.Cost);
            slot.ExpectNoMsg(TimeSpan.FromMilliseconds(50));
            slot.Send(dispatcher, new TaskCompleted(order.Id, "done"));
        }
    }

    [Fact]
    public void LargestTasks_GoToDifferentNodes()
    {
        var board = new TaskBoard<string>();
        foreach (var slot in (string[])["a1", "a2", "a3", "b1", "b2", "b3"])
            board.OpenSlot(slot, slot[..1]);
        for (var cost = 0; cost < 4; cost++)
            board.Add(new WorkOrder(new TaskId("test", 0, cost), cost, "input", new BuildTrees()));

        var nodes = Enumerable.Range(0, 4).Select(_ => board.Next(TimeSpan.Zero)?.Slot[0]).ToArray();

        Assert.NotEqual(nodes[0], nodes[1]);
        Assert.NotEqual(nodes[2], nodes[3]);
    }

    [Fact]
    public void TaskThatCanWait_ComesAfterAnyOther_HoweverLarge()
    {
        var board = new TaskBoard<string>();
        board.Add(new WorkOrder(new TaskId("totals", 0, 0), 1000, "input", new MatchIons(10, ListCandidates: false)));
        board.Add(new WorkOrder(new TaskId("candidates", 0, 0), 1, "input", new MatchIons(10, ListCandidates: true)));
        board.OpenSlot("first", "a");
        board.OpenSlot("second", "a");
        Assert.Equal("candidates", board.Next(TimeSpan.Zero)?.Order.Id.Stage);
        Assert.Equal("totals", board.Next(TimeSpan.Zero)?.Order.Id.Stage);
    }

    [Fact]
    public async Task TaskOfADeadSlot_GoesToALaterOne()
    {
        var first = OpenSlot("a");
        var result = Submit(1)[0];
        var id = first.ExpectMsg<RunTask>().Order.Id;
        Sys.Stop(first.Ref);
        var second = OpenSlot("b");
        second.ExpectMsg<RunTask>(run => run.Order.Id == id);
        second.Reply(new TaskCompleted(id, "second"));
        Assert.Equal("second", await result);
    }

    [Fact]
    public async Task Straggler_IsRepeatedOnAnotherNode_AndItsLateResultDropped()
    {
        var slow = OpenSlot("a");
        var result = Submit(1)[0];
        var id = slow.ExpectMsg<RunTask>().Order.Id;
        var sibling = OpenSlot("a");
        var fast = OpenSlot("b");
        fast.ExpectMsg<RunTask>(run => run.Order.Id == id);
        fast.Reply(new TaskCompleted(id, "fast"));
        slow.ExpectMsg(new AbandonTask(id));
        slow.Send(dispatcher, new TaskCompleted(id, "slow"));
        Assert.Equal("fast", await result);
        sibling.ExpectNoMsg(TimeSpan.FromMilliseconds(50));
    }

    [Fact]
    public async Task FailedTask_WaitsForAHealthyNodeThatIsBusy()
    {
        var faulty = OpenSlot("a");
        var healthy = OpenSlot("b");
        var results = Submit(2, 1);
        var failing = faulty.ExpectMsg<RunTask>().Order.Id;
        var other = healthy.ExpectMsg<RunTask>().Order.Id;
        faulty.Send(dispatcher, new TaskFailed(failing, "out of memory"));
        faulty.ExpectNoMsg(TimeSpan.FromMilliseconds(100));
        healthy.Send(dispatcher, new TaskCompleted(other, "done"));
        healthy.ExpectMsg<RunTask>(run => run.Order.Id == failing);
        healthy.Send(dispatcher, new TaskCompleted(failing, "rescued"));
        Assert.Equal("rescued", await results[0]);
    }

    [Fact]
    public async Task TaskThatKeepsThrowing_EndsWithItsCause()
    {
        Sys.ActorOf(Props.Create<SamplerActor>(dispatcher, new Cores(1)));
        var task = new Throwing();
        var promise = new TaskCompletionSource<object>();
        dispatcher.Tell(new[] { new Submission(new WorkOrder(new TaskId("test", 0, 0), 1, "input", task), promise) });
        Assert.Contains("InvalidOperationException: no good", (await Assert.ThrowsAsync<JobFailedException>(() => promise.Task)).Message);
        Assert.Equal(TaskBoard<IActorRef>.MaxFailures, task.Runs);
    }

    [Fact]
    public async Task TaskThatFindsBadInput_IsNotTriedAgain_AndFreesItsSlot()
    {
        var slot = OpenSlot("a");
        var results = Submit(2, 1);
        var refused = slot.ExpectMsg<RunTask>().Order.Id;
        slot.Send(dispatcher, new TaskRefused(refused, "run.mzML is empty."));
        Assert.Equal("run.mzML is empty.", (await Assert.ThrowsAsync<InputException>(() => results[0])).Message);
        Assert.NotEqual(refused, slot.ExpectMsg<RunTask>().Order.Id);
    }

    [Fact]
    public async Task TaskThatKeepsLosingItsSlot_EndsTheJob()
    {
        var result = Submit(1)[0];
        for (var loss = 0; loss < TaskBoard<IActorRef>.MaxLosses; loss++)
        {
            var slot = OpenSlot($"node{loss}");
            slot.ExpectMsg<RunTask>();
            Sys.Stop(slot.Ref);
        }

        Assert.Contains("lost its sampler", (await Assert.ThrowsAsync<JobFailedException>(() => result)).Message);
    }

    private TestProbe OpenSlot(string node)
    {
        var slot = CreateTestProbe();
        slot.Send(dispatcher, new SlotOpened(node));
        return slot;
    }

    private Task<object>[] Submit(params int[] costs)
    {
        Submission[] batch =
        [
            .. costs.Select(
                (cost, i) =>
                    new Submission(
                        new WorkOrder(new TaskId("test", 0, i), cost, "input", new Throwing()),
                        new(TaskCreationOptions.RunContinuationsAsynchronously)
                    )
            ),
        ];
        dispatcher.Tell(batch);
        return [.. batch.Select(submission => submission.Promise.Task)];
    }

    private sealed class Throwing : ITask
    {
        public int Runs { get; private set; }

        public object Run(object input, CancellationToken cancellation) => throw new InvalidOperationException($"no good, try {++Runs}");
    }
}
