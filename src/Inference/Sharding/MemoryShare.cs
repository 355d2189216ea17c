using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>Keeps the large tasks that run in one process at a time within half of its memory. One may always run.</summary>
internal sealed class MemoryShare : IDisposable
{
    private static readonly long MaxBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(50);
    private static long takenBytes;

    private readonly long bytes;

    private MemoryShare(long bytes) => this.bytes = bytes;

    /// <summary>Waits until the bytes are free.</summary>
    public static MemoryShare Take(long bytes, CancellationToken cancellation)
    {
        while (!TryTake(bytes))
            Cores.Idle(() => Task.Delay(BetweenTries, cancellation).GetAwaiter().GetResult());
        return new MemoryShare(bytes);
    }

    public void Dispose() => Interlocked.Add(ref takenBytes, -bytes);

    private static bool TryTake(long bytes) =>
        Volatile.Read(ref takenBytes) is var taken
        && (taken == 0 || taken + bytes <= MaxBytes)
        && Interlocked.CompareExchange(ref takenBytes, taken + bytes, taken) == taken;
}
