using Akka.Actor;
using Ionweave.Messages;

namespace Ionweave.SamplerNode;

/// <summary>
/// A slot that runs one task at a time. The work is done on a thread of its own: on the shared pool it would
/// starve the actor system's timers and heartbeats.
/// </summary>
internal sealed class SamplerActor : ReceiveActor, IDisposable
{
    private readonly IActorRef dispatcher;
    private CancellationTokenSource? running;

    public SamplerActor(IActorRef dispatcher)
    {
        this.dispatcher = dispatcher;
        Receive<RunTask>(Start);
        Receive<AbandonTask>(_ => running?.Cancel());
    }

    public void Dispose() => running?.Dispose();

    protected override void PreStart() => dispatcher.Tell(new SlotOpened("local"));

    protected override void PostStop() => running?.Cancel();

    private void Start(RunTask request)
    {
        var order = request.Order;
        running?.Dispose();
        var cancellation = (running = new CancellationTokenSource()).Token;
        Task.Factory.StartNew(() => order.Task.Run(order.Input, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .PipeTo(dispatcher, Self, result => new TaskCompleted(order.Id, result), error => new TaskFailed(order.Id, TaskFailed.Describe(error)));
    }
}
