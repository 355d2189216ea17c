using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>
/// A node's decoded inputs by hash, shared by its workers, so that chains and rounds on one shard fetch it once. The least
/// recently used go first. Sizes are those of the encodings, which for flat arrays is about their size in memory.
/// </summary>
internal sealed class InputCache(long maxBytes)
{
    private readonly List<(BlobRef Blob, Task<object> Input)> oldestFirst = [];

    public long Bytes { get; private set; }

    public async Task<object> GetAsync(BlobRef blob, Func<Task<object>> fetch, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await Find(blob, fetch).WaitAsync(cancellation);
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                // The worker that was fetching it gave up its task, so this one takes over.
            }
        }
    }

    private Task<object> Find(BlobRef blob, Func<Task<object>> fetch)
    {
        lock (oldestFirst)
        {
            var index = oldestFirst.FindIndex(entry => entry.Blob.Hash == blob.Hash);
            var input = index >= 0 && oldestFirst[index].Input is { IsFaulted: false, IsCanceled: false } known ? known : Task.Run(fetch);
            if (index >= 0)
                Remove(index);
            oldestFirst.Add((blob with { Inline = null }, input));
            Bytes += blob.Length;
            while (Bytes > maxBytes)
                Remove(0);
            return input;
        }
    }

    private void Remove(int index)
    {
        Bytes -= oldestFirst[index].Blob.Length;
        oldestFirst.RemoveAt(index);
    }
}
