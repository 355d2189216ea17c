using Ionweave.Messages.Networking;

namespace Ionweave.SamplerNode;

/// <summary>
/// Ends a node that has stalled, so that whatever started it can start another. When memory runs out in one of their threads,
/// Akka and DotNetty swallow the error and leave it alive but silent. So this has its own thread, which allocates nothing.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    /// <summary>Steps are counted rather than timed, so that a pause of the whole process is no stall.</summary>
    private const int MaxSteps = 90;

    private readonly EventLog log;
    private readonly Action<int> exit;
    private volatile bool isDisposed;
    private int stepsUnfed;

    public Watchdog(TimeSpan step, EventLog log, Action<int> exit)
    {
        this.log = log;
        this.exit = exit;
        new Thread(() => Watch(step)) { IsBackground = true, Name = "watchdog" }.Start();
    }

    public void Feed() => Interlocked.Exchange(ref stepsUnfed, 0);

    public void GiveUp()
    {
        try
        {
            log("error", "error", "This sampler has stalled or run out of memory. Give it more memory, or lower --threads or --cache-mb.");
        }
        catch (OutOfMemoryException)
        {
            // The status must speak for itself.
        }

        exit(1);
    }

    public void Dispose() => isDisposed = true;

    private void Watch(TimeSpan step)
    {
        while (!isDisposed && Interlocked.Increment(ref stepsUnfed) <= MaxSteps)
            Thread.Sleep(step);
        if (!isDisposed)
            GiveUp();
    }
}
