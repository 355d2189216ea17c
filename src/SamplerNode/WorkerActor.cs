using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>A sharded entity that runs one assignment at a time, and keeps its result until the next one shows that it arrived.</summary>
internal sealed class WorkerActor : ReceiveActor, IDisposable
{
    private readonly InputCache cache;
    private readonly NodeStatus status;
    private readonly DataRoot? dataRoot;
    private CancellationTokenSource? running;
    private IActorRef link = ActorRefs.Nobody;
    private long attempt = -1;
    private Done? done;

    public WorkerActor(InputCache cache, NodeStatus status, DataRoot? dataRoot)
    {
        this.dataRoot = dataRoot;
        this.cache = cache;
        this.status = status;
        Receive<Assign>(Accept);
        Receive<Done>(outcome => link.Tell((done = outcome).Report));
        Receive<FetchChunk>(request =>
        {
            if (done?.Result?.Serve(request) is { } chunk)
                Sender.Tell(chunk);
        });
    }

    public static Props For(InputCache cache, NodeStatus status, DataRoot? dataRoot) =>
        Props.Create(() => new WorkerActor(cache, status, dataRoot));

    public void Dispose() => running?.Dispose();

    protected override void PostStop() => running?.Cancel();

    private void Accept(Assign assign)
    {
        if (assign.Attempt > attempt)
        {
            running?.Dispose();
            attempt = assign.Attempt;
            link = Sender;
            done = null;
            running = new CancellationTokenSource();
            RunAsync(assign, link, running.Token).PipeTo(Self);
        }

        if (assign.Attempt < attempt)
            return;
        if (assign.IsAbandoned)
            running!.Cancel();
        if (done is not null)
            link.Tell(done.Report);
    }

    private async Task<Done> RunAsync(Assign assign, IActorRef source, CancellationToken cancellation)
    {
        object? result = null;
        status.TaskStarted();
        try
        {
            var inputs = await Task.WhenAll(
                    assign.Inputs.Select(input =>
                        cache.GetAsync(input, () => Blob.FetchAsync(input, source, assign.Worker, cancellation), cancellation)
                    )
                )
                .ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            var task = (ITask)await Blob.FetchAsync(assign.Task, source, assign.Worker, cancellation);
            var files = new TaskFiles(dataRoot, source, assign.Worker, cancellation);
            result = await TaskThread.Start(task, InputSet.Join(Array.ConvertAll(inputs, files.Connect)), cancellation);
            var blob = new Blob(result);
            return new Done(new Finished(assign.Attempt, blob.Ref, null), blob);
        }
        catch (Exception error) when (error.GetBaseException() is InputException bad)
        {
            return new Done(new Finished(assign.Attempt, null, bad.Message, IsBadInput: true), null);
        }
        catch (Exception error)
        {
            return new Done(new Finished(assign.Attempt, null, TaskFailed.Describe(error)), null);
        }
        finally
        {
            status.TaskEnded(result);
        }
    }

    private sealed record Done(Finished Report, Blob? Result);
}
