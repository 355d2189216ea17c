using System.Buffers;
using System.Runtime.InteropServices;
using Ionweave.Messages.Serialization;

namespace Ionweave.Tests.Messages;

public class EncodedPayloadTests
{
    [Fact]
    public void AnyStretch_HoldsWhatOneBufferWould()
    {
        var random = new Random(1);
        var payload = new EncodedPayload();
        var plain = new ArrayBufferWriter<byte>();
        for (var step = 0; step < 200; step++)
        {
            long[] numbers = [.. Enumerable.Range(0, random.Next(3) * random.Next(400)).Select(_ => random.NextInt64())];
            var bytes = MemoryMarshal.AsBytes(numbers.AsSpan());
            plain.Write(bytes);
            if (random.Next(2) == 0)
                payload.Borrow(numbers, 0, bytes.Length);
            else
                payload.Write(bytes);
        }

        Assert.Equal(plain.WrittenSpan.ToArray(), payload.ToArray());
        for (var trial = 0; trial < 2000; trial++)
        {
            var offset = 8 * random.Next(payload.Length / 8);
            var part = new byte[random.Next(Math.Min(9000, payload.Length - offset) + 1)];
            payload.CopyTo(offset, part);
            Assert.True(plain.WrittenSpan.Slice(offset, part.Length).SequenceEqual(part));
        }
    }
}
