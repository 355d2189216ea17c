using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Ionweave.Formats.Raw;

internal enum NumberType
{
    Unstated,
    Float32,
    Float64,
    Int32,
    Int64,
    NumpressLinear,
    NumpressInteger,
    NumpressLogarithm,
}

internal readonly record struct ArrayEncoding(NumberType Type, bool IsZlib, bool IsBigEndian = false)
{
    public bool IsNumpress => Type >= NumberType.NumpressLinear;
}

/// <summary>Turns base64 text into numbers. Nothing is inflated beyond the declared length, whatever the data asks for.</summary>
internal sealed partial class ArrayDecoder
{
    private byte[] packed = [];
    private byte[] inflated = [];

    public static FormatException WrongLength(bool isLonger) =>
        new($"an array holds {(isLonger ? "more" : "fewer")} values than its declared length");

    /// <param name="values">As long as the file declares.</param>
    public void Decode(ReadOnlySpan<byte> text, ArrayEncoding encoding, Span<double> values)
    {
        var width = encoding.Type is NumberType.Float32 or NumberType.Int32 ? 4 : 8;
        var bytes = FromBase64(text);
        if (encoding.IsZlib && !bytes.IsEmpty)
            bytes = Inflate(bytes.Length, encoding.IsNumpress ? 16 + (5 * values.Length) : width * values.Length);
        if (!encoding.IsNumpress && bytes.Length != width * values.Length)
            throw WrongLength(bytes.Length > width * values.Length);
        if (values.IsEmpty && bytes.Length <= 8)
            return;
        if (encoding.IsBigEndian == BitConverter.IsLittleEndian && !encoding.IsNumpress)
        {
            if (width == 4)
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
            else
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
        }

        switch (encoding.Type)
        {
            case NumberType.Float64:
                MemoryMarshal.Cast<byte, double>(bytes).CopyTo(values);
                break;
            case NumberType.Float32:
                WidenFloats(MemoryMarshal.Cast<byte, float>(bytes), values);
                break;
            case NumberType.Int32:
                Widen<int>(bytes, values);
                break;
            case NumberType.Int64:
                Widen<long>(bytes, values);
                break;
            case NumberType.NumpressLinear:
                Numpress.DecodeLinear(bytes, values);
                break;
            case NumberType.NumpressInteger:
                Numpress.DecodePositiveIntegers(bytes, values);
                break;
            case NumberType.NumpressLogarithm:
                Numpress.DecodeShortLogarithms(bytes, values);
                break;
            default:
                throw new FormatException("an array does not say whether its numbers have 32 or 64 bits");
        }
    }

    private static void WidenFloats(ReadOnlySpan<float> stored, Span<double> values)
    {
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(stored);
        var wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < narrow.Length; i++)
            Vector.Widen(narrow[i], out wide[2 * i], out wide[(2 * i) + 1]);
        for (var i = narrow.Length * Vector<float>.Count; i < values.Length; i++)
            values[i] = stored[i];
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : struct, INumber<T>
    {
        var stored = MemoryMarshal.Cast<byte, T>(bytes);
        for (var i = 0; i < values.Length; i++)
            values[i] = double.CreateTruncating(stored[i]);
    }

    [GeneratedRegex("&#(?:1[03]|x0?[aAdD]);")]
    private static partial Regex EscapedLineBreak();

    private Span<byte> FromBase64(ReadOnlySpan<byte> text)
    {
        if (packed.Length < text.Length)
            packed = new byte[text.Length + (text.Length / 4)];
        if (Base64.DecodeFromUtf8(text, packed, out _, out var length) == OperationStatus.Done)
            return packed.AsSpan(0, length);
        return Convert.TryFromBase64String(EscapedLineBreak().Replace(Encoding.Latin1.GetString(text), ""), packed, out length)
            ? packed.AsSpan(0, length)
            : throw new FormatException("an array is not valid base64");
    }

    private Span<byte> Inflate(int packedLength, int limit)
    {
        if (inflated.Length <= limit)
            inflated = new byte[limit + 1 + (limit / 4)];
        try
        {
            using var zlib = new ZLibStream(new MemoryStream(packed, 0, packedLength), CompressionMode.Decompress);
            var length = zlib.ReadAtLeast(inflated.AsSpan(0, limit + 1), limit + 1, throwOnEndOfStream: false);
            return length <= limit ? inflated.AsSpan(0, length) : throw new FormatException("an array inflates past its declared length");
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new FormatException("the zlib data of an array is corrupt");
        }
    }
}
