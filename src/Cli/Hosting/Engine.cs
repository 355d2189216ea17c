using Akka.Actor;
using Ionweave.Cli.Display;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Coordinator.Store;
using Ionweave.SamplerNode;

namespace Ionweave.Cli.Hosting;

/// <summary>The actors that run one job. They start in the background, while the command is still reading its input.</summary>
internal sealed class Engine : IAsyncDisposable
{
    private readonly Terminal terminal;
    private readonly Task<(ActorSystem System, IActorRef Dispatcher)> started;

    public Engine(EngineSettings settings, Terminal terminal)
    {
        this.terminal = terminal;
        started = Task.Run(() =>
        {
            var system = LocalSystem.Create();
            var dispatcher = system.ActorOf(Props.Create<DispatcherActor>(Monitor), "dispatcher");
            for (var slot = 0; slot < settings.Threads; slot++) system.ActorOf(Props.Create<SamplerActor>(dispatcher), $"sampler-{slot}");
            return (system, dispatcher);
        });
    }

    public JobMonitor Monitor { get; } = new();

    public async Task<T> RunAsync<T>(Func<TaskRunner, Task<T>> job, RunStore store, CancellationToken cancellation)
    {
        var runner = new TaskRunner((await started).Dispatcher, store, Monitor, cancellation);
        return await ProgressView.FollowAsync(Task.Run(() => job(runner), cancellation), Monitor, terminal);
    }

    /// <summary>Does not wait for the actors to stop: they hold nothing that the end of the process would lose.</summary>
    public async ValueTask DisposeAsync() => _ = (await started).System.Terminate();
}
