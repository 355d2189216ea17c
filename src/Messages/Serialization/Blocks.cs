using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ionweave.Inference.Models.Joint.Trees;
using MessagePack;

namespace Ionweave.Messages.Serialization;

/// <summary>Writes stretches of arrays as one block, and reads that as one stretch.</summary>
internal interface IStretches
{
    void Write(ref MessagePackWriter writer, EncodedPayload buffer, Array parts);

    Array Read(ReadOnlySequence<byte> bytes);
}

/// <summary>Arrays whose elements hold no references, as binary blocks in memory layout.</summary>
internal static class Blocks
{
    public static readonly Dictionary<Type, IStretches> Stretches = new()
    {
        [typeof(ArraySegment<byte>[])] = new StretchesOf<byte>(),
        [typeof(ArraySegment<int>[])] = new StretchesOf<int>(),
        [typeof(ArraySegment<float>[])] = new StretchesOf<float>(),
        [typeof(ArraySegment<double>[])] = new StretchesOf<double>(),
        [typeof(ArraySegment<Explanation>[])] = new StretchesOf<Explanation>(),
    };

    /// <param name="buffer">The one that the writer writes to.</param>
    /// <param name="size">The bytes of one element.</param>
    public static void Write(ref MessagePackWriter writer, EncodedPayload buffer, Array plain, int size)
    {
        var block = BytesOf(plain, size);
        if (block.Length <= ushort.MaxValue)
        {
            writer.Write(block);
            return;
        }

        Begin(ref writer, block.Length);
        buffer.Borrow(plain, 0, block.Length);
    }

    public static Array Read(ReadOnlySequence<byte> bytes, Type type, int size)
    {
        if (bytes.Length % size != 0)
            throw new MessagePackSerializationException($"{bytes.Length} bytes are no whole {type.Name}.");
        var array =
            type == typeof(byte[])
                ? GC.AllocateUninitializedArray<byte>((int)bytes.Length)
                : Array.CreateInstanceFromArrayType(type, (int)(bytes.Length / size));
        bytes.CopyTo(BytesOf(array, size));
        return array;
    }

    private static void Begin(ref MessagePackWriter writer, int bytes)
    {
        var header = writer.GetSpan(1 + sizeof(int));
        header[0] = MessagePackCode.Bin32;
        BinaryPrimitives.WriteInt32BigEndian(header[1..], bytes);
        writer.Advance(1 + sizeof(int));
        writer.Flush();
    }

    private static Span<byte> BytesOf(Array plain, int size) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(plain), checked(plain.Length * size));

    private sealed class StretchesOf<T> : IStretches
        where T : unmanaged
    {
        public void Write(ref MessagePackWriter writer, EncodedPayload buffer, Array parts)
        {
            var stretches = (ArraySegment<T>[])parts;
            var size = Unsafe.SizeOf<T>();
            Begin(ref writer, checked(size * stretches.Sum(part => part.Count)));
            foreach (var part in stretches)
                buffer.Borrow(part.Array!, checked(size * part.Offset), size * part.Count);
        }

        public Array Read(ReadOnlySequence<byte> bytes) =>
            new ArraySegment<T>[] { (T[])Blocks.Read(bytes, typeof(T[]), Unsafe.SizeOf<T>()) };
    }
}
