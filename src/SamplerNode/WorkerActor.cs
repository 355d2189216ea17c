using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>A sharded entity that runs one assignment at a time, and repeats its report until the next one shows that it arrived.</summary>
internal sealed class WorkerActor : ReceiveActor, IDisposable
{
    private readonly InputCache cache;
    private readonly NodeStatus status;
    private readonly DataRoot? dataRoot;
    private readonly DepotClient depot;
    private CancellationTokenSource? running;
    private IActorRef link = ActorRefs.Nobody;
    private long attempt = -1;
    private Finished? done;

    public WorkerActor(InputCache cache, NodeStatus status, DataRoot? dataRoot, Endpoint coordinator, TlsIdentity? tls)
    {
        this.dataRoot = dataRoot;
        depot = new DepotClient(coordinator, tls);
        this.cache = cache;
        this.status = status;
        Receive<Assign>(Accept);
        Receive<Finished>(report =>
        {
            // A failed task may have left a download running, which other workers would wait for in vain.
            running!.Cancel();
            done = report;
            link.Tell(report);
        });
    }

    public static Props For(InputCache cache, NodeStatus status, DataRoot? dataRoot, Endpoint coordinator, TlsIdentity? tls) =>
        Props.Create(() => new WorkerActor(cache, status, dataRoot, coordinator, tls));

    public void Dispose()
    {
        running?.Dispose();
        depot.Dispose();
    }

    protected override void PostStop()
    {
        running?.Cancel();
        depot.Dispose();
    }

    private void Accept(Assign assign)
    {
        if (assign.Attempt > attempt)
        {
            running?.Dispose();
            attempt = assign.Attempt;
            link = Sender;
            done = null;
            running = new CancellationTokenSource();
            RunAsync(assign, running.Token).PipeTo(Self);
        }

        if (assign.Attempt < attempt)
            return;
        if (assign.IsAbandoned)
            running!.Cancel();
        if (done is not null)
            link.Tell(done);
    }

    private async Task<Finished> RunAsync(Assign assign, CancellationToken cancellation)
    {
        object? result = null;
        status.TaskStarted();
        try
        {
            var inputs = await Task.WhenAll(
                    assign.Inputs.Select(input =>
                        cache.GetAsync(input, () => depot.FetchAsync(assign.Ticket, input, cancellation), cancellation)
                    )
                )
                .ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            var task = (ITask)await depot.FetchAsync(assign.Ticket, assign.Task, cancellation);
            var files = new TaskFiles(dataRoot, depot, assign.Ticket, cancellation);
            result = await TaskThread.Start(task, InputSet.Join(Array.ConvertAll(inputs, files.Connect)), cancellation);
            var blob = new Blob(result);
            await depot.UploadAsync(assign.Ticket, blob, cancellation);
            return new Finished(assign.Attempt, blob.Ref, null);
        }
        catch (Exception error) when (error.GetBaseException() is InputException bad)
        {
            return new Finished(assign.Attempt, null, bad.Message, IsBadInput: true);
        }
        catch (Exception error)
        {
            return new Finished(assign.Attempt, null, TaskFailed.Describe(error));
        }
        finally
        {
            status.TaskEnded(result);
        }
    }
}
