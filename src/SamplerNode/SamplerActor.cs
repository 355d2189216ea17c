using Akka.Actor;
using Ionweave.Messages;

namespace Ionweave.SamplerNode;

/// <summary>A slot that runs one task at a time in the coordinator's own process.</summary>
internal sealed class SamplerActor : ReceiveActor, IDisposable
{
    private readonly IActorRef dispatcher;
    private CancellationTokenSource? running;

    public SamplerActor(IActorRef dispatcher)
    {
        this.dispatcher = dispatcher;
        Receive<RunTask>(Start);
    }

    public void Dispose() => running?.Dispose();

    protected override void PreStart() => dispatcher.Tell(new SlotOpened("local"));

    protected override void PostStop() => running?.Cancel();

    private void Start(RunTask request)
    {
        var order = request.Order;
        running?.Dispose();
        running = new CancellationTokenSource();
        TaskThread
            .Start(order.Task, order.Input, running.Token)
            .PipeTo(
                dispatcher,
                Self,
                result => new TaskCompleted(order.Id, result),
                error => new TaskFailed(order.Id, TaskFailed.Describe(error))
            );
    }
}
