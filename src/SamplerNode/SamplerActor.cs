using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Numerics;
using Ionweave.Messages;

namespace Ionweave.SamplerNode;

/// <summary>A slot that runs one task at a time in the coordinator's own process.</summary>
internal sealed class SamplerActor(IActorRef dispatcher, Cores cores) : UntypedActor, IDisposable
{
    private CancellationTokenSource? running;

    public void Dispose() => running?.Dispose();

    protected override void PreStart() => dispatcher.Tell(new SlotOpened("local"));

    protected override void PostStop() => running?.Cancel();

    protected override void OnReceive(object message)
    {
        if (message is not RunTask { Order: var order })
            return;
        running?.Dispose();
        running = new CancellationTokenSource();
        TaskThread
            .Start(cores, order.Task, order.Input, running.Token)
            .PipeTo(
                dispatcher,
                Self,
                ran => new TaskCompleted(order.Id, ran.Result),
                error =>
                    error.GetBaseException() is InputException bad
                        ? new TaskRefused(order.Id, bad.Message)
                        : new TaskFailed(order.Id, TaskFailed.Describe(error))
            );
    }
}
