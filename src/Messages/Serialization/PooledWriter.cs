using System.Buffers;

namespace Ionweave.Messages.Serialization;

/// <summary>
/// Gathers bytes in borrowed segments. A buffer that doubles would clear and copy a large payload several times over, in memory
/// that the system has to hand out afresh.
/// </summary>
internal sealed class PooledWriter : IBufferWriter<byte>, IDisposable
{
    private const int SegmentBytes = 1 << 18;

    private readonly List<ArraySegment<byte>> full = [];
    private byte[] current = ArrayPool<byte>.Shared.Rent(SegmentBytes);
    private int used;

    public void Advance(int count) => used += count;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (current.Length - used < Math.Max(1, sizeHint))
        {
            full.Add(new ArraySegment<byte>(current, 0, used));
            current = ArrayPool<byte>.Shared.Rent(Math.Max(sizeHint, SegmentBytes));
            used = 0;
        }

        return current.AsMemory(used);
    }

    public byte[] ToArray()
    {
        var all = GC.AllocateUninitializedArray<byte>(checked(used + full.Sum(segment => segment.Count)));
        var next = 0;
        foreach (var segment in full)
        {
            segment.CopyTo(all, next);
            next += segment.Count;
        }

        current.AsSpan(0, used).CopyTo(all.AsSpan(next));
        return all;
    }

    public void Dispose()
    {
        full.ForEach(segment => ArrayPool<byte>.Shared.Return(segment.Array!));
        ArrayPool<byte>.Shared.Return(current);
    }
}
