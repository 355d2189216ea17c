using Akka.Actor;
using Ionweave.Formats;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>A sharded entity that runs one assignment at a time, and repeats its report until the next one shows that it arrived.</summary>
internal sealed class WorkerActor : ReceiveActor, IDisposable
{
    private readonly Cores cores;
    private readonly InputCache cache;
    private readonly NodeStatus status;
    private readonly DataRoot? dataRoot;
    private readonly DepotClient depot;
    private CancellationTokenSource? running;
    private IActorRef link = ActorRefs.Nobody;
    private long attempt = -1;
    private Finished? done;

    public WorkerActor(Cores cores, InputCache cache, NodeStatus status, DataRoot? dataRoot, Endpoint coordinator, TlsIdentity? tls)
    {
        this.cores = cores;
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

    public static Props For(Cores cores, InputCache cache, NodeStatus status, DataRoot? dataRoot, Endpoint coordinator, TlsIdentity? tls) =>
        Props.Create(() => new WorkerActor(cores, cache, status, dataRoot, coordinator, tls));

    public void Dispose()
    {
        running?.Dispose();
        depot.Dispose();
    }

    /// <summary>Akka then calls <see cref="Dispose"/>.</summary>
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
            var cancellation = running.Token;
            Task.Run(() => RunAsync(assign, cancellation)).PipeTo(Self);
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
            var task = (ITask)await FetchAsync(assign.Task);
            var inputs = await Task.WhenAll(
                assign.Inputs.Select(input =>
                    task.SharesInput ? cache.GetAsync(input, () => FetchAsync(input), cancellation) : FetchAsync(input)
                )
            );
            var files = new TaskFiles(dataRoot, depot, assign.Ticket, cancellation);
            (result, var speedUps) = await TaskThread.Start(
                cores,
                task,
                InputSet.Join(Array.ConvertAll(inputs, files.Connect)),
                cancellation
            );
            var blob = new Blob(result);
            await depot.UploadAsync(assign.Ticket, blob, cancellation);
            return new Finished(assign.Attempt, blob.Ref, null, SpeedUps: speedUps);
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

        Task<object> FetchAsync(BlobRef blob) => depot.FetchAsync(assign.Ticket, blob, cancellation);
    }
}
