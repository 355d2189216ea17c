using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ionweave.Messages.Serialization;

/// <summary>
/// An encoding as a row of pieces, in which a large array of the value stands for its own bytes. Copying those would be most of the cost
/// of sending or storing them. So the value must not change while its encoding is in use.
/// </summary>
internal sealed class EncodedPayload : IBufferWriter<byte>
{
    private const int FirstBufferBytes = 256;
    private const int MaxBufferBytes = 1 << 18;

    private readonly List<Piece> pieces = [];
    private byte[] buffer = [];
    private int used;

    public int Length { get; private set; }

    public int PieceCount => pieces.Count;

    public ReadOnlySpan<byte> this[int piece] =>
        MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(pieces[piece].Array), pieces[piece].Offset),
            pieces[piece].Length
        );

    /// <param name="plain">Its elements hold no references.</param>
    public void Borrow(Array plain, int firstByte, int bytes) => Append(plain, firstByte, bytes);

    public void Advance(int count)
    {
        Append(buffer, used, count);
        used += count;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (buffer.Length - used < Math.Max(1, sizeHint))
        {
            buffer = GC.AllocateUninitializedArray<byte>(
                Math.Max(sizeHint, Math.Clamp(2 * buffer.Length, FirstBufferBytes, MaxBufferBytes))
            );
            used = 0;
        }

        return buffer.AsMemory(used);
    }

    /// <summary>Fills the span from an offset on.</summary>
    public void CopyTo(int offset, Span<byte> part)
    {
        var found = CollectionsMarshal.AsSpan(pieces).BinarySearch(new Piece(buffer, 0, 0, offset));
        for (var piece = found < 0 ? ~found - 1 : found; !part.IsEmpty; piece++)
        {
            var bytes = this[piece][Math.Max(0, offset - pieces[piece].Start)..];
            var count = Math.Min(bytes.Length, part.Length);
            bytes[..count].CopyTo(part);
            part = part[count..];
        }
    }

    public byte[] ToArray()
    {
        var all = new byte[Length];
        CopyTo(0, all);
        return all;
    }

    private void Append(Array array, int offset, int count)
    {
        if (count > 0)
            pieces.Add(new Piece(array, offset, count, Length));
        Length = checked(Length + count);
    }

    /// <param name="Start">Within the whole.</param>
    private readonly record struct Piece(Array Array, int Offset, int Length, int Start) : IComparable<Piece>
    {
        public int CompareTo(Piece other) => Start.CompareTo(other.Start);
    }
}
