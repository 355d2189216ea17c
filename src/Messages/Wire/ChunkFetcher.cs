using System.Diagnostics;
using Akka.Actor;

namespace Ionweave.Messages.Wire;

/// <summary>Asks for the chunks of one payload or file, with a patience that follows the link's speed.</summary>
internal sealed class ChunkFetcher(ICanTell source, WorkerId worker, string hash)
{
    private const int MinPatienceSeconds = 3;
    private const int MaxPatienceSeconds = 48;

    private int patienceSeconds = MinPatienceSeconds;

    /// <summary>Keeps asking until it is cancelled, which its owner does once the other side has left the cluster.</summary>
    public async Task<Chunk> FetchAsync(long offset, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                var asked = Stopwatch.GetTimestamp();
                var request = new FetchChunk(worker, hash, offset);
                var chunk = await source.Ask<Chunk>(request, TimeSpan.FromSeconds(patienceSeconds), cancellation);
                var seconds = Stopwatch.GetElapsedTime(asked).TotalSeconds;
                patienceSeconds = Math.Clamp((int)Math.Ceiling(2 * seconds), MinPatienceSeconds, MaxPatienceSeconds);
                return chunk;
            }
            catch (AskTimeoutException)
            {
                cancellation.ThrowIfCancellationRequested();

                // On a slow link the chunk is still on its way, and asking at a fixed pace would only pile up more of them.
                patienceSeconds = Math.Min(2 * patienceSeconds, MaxPatienceSeconds);
            }
        }
    }
}
