using System.Buffers.Binary;

namespace Ionweave.Formats.Raw;

/// <summary>Decodes the three MS-Numpress schemes (Teleman et al. 2014, doi:10.1074/mcp.O114.037879) into exactly the room given.</summary>
internal static class Numpress
{
    /// <summary>Fixed-point values: two in full, then each one's distance from the line through the two before it.</summary>
    public static void DecodeLinear(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var inFull = Math.Min(2, values.Length);
        var scale = Scale(bytes, 4 * inFull);
        var residuals = new HalfBytes(bytes[(8 + (4 * inFull))..]);
        long before = 0;
        long last = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var next =
                i < 2 ? BinaryPrimitives.ReadUInt32LittleEndian(bytes[(8 + (4 * i))..]) : (2 * last) - before + (int)residuals.Next();
            before = last;
            last = next;
            values[i] = next / scale;
        }

        residuals.RequireEnd();
    }

    public static void DecodePositiveIntegers(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var integers = new HalfBytes(bytes);
        for (var i = 0; i < values.Length; i++)
            values[i] = integers.Next();
        integers.RequireEnd();
    }

    public static void DecodeShortLogarithms(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var scale = Scale(bytes, 2 * values.Length);
        if (bytes.Length > 8 + (2 * values.Length))
            throw ArrayDecoder.WrongLength(isLonger: true);
        for (var i = 0; i < values.Length; i++)
            values[i] = Math.Exp(BinaryPrimitives.ReadUInt16LittleEndian(bytes[(8 + (2 * i))..]) / scale) - 1;
    }

    private static double Scale(ReadOnlySpan<byte> bytes, int following) =>
        bytes.Length >= 8 + following ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : throw ArrayDecoder.WrongLength(isLonger: false);

    /// <summary>
    /// Integers as a half-byte that counts leading half-bytes of 0 (0 to 8) or of F (9 to 15), then the others, lowest first.
    /// </summary>
    private ref struct HalfBytes(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private int position;

        public uint Next()
        {
            var head = (int)Take();
            var stored = head <= 8 ? 8 - head : 16 - head;
            var value = head <= 8 ? 0 : uint.MaxValue << (4 * stored);
            for (var i = 0; i < stored; i++)
                value |= Take() << (4 * i);
            return value;
        }

        public readonly void RequireEnd()
        {
            if ((position + 1) / 2 < bytes.Length)
                throw ArrayDecoder.WrongLength(isLonger: true);
        }

        private uint Take() =>
            position < 2 * bytes.Length
                ? (uint)(bytes[position >> 1] >> (position++ % 2 == 0 ? 4 : 0)) & 0xF
                : throw ArrayDecoder.WrongLength(isLonger: false);
    }
}
