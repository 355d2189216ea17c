using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Pooled;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Formats.Mrm;

/// <summary>
/// A trained model: a signature, the format version (int32), a SHA-256 of the rest, and then a deflated body in little-endian
/// order. The weights mean something only with the fingerprints and evidence that they were fitted to, so a change to those needs a
/// new version too, and the old code must stay for the old files.
/// </summary>
internal static class ModelFile
{
    public const int FormatVersion = 1;

    private const int VersionAt = 12;
    private const int ChecksumAt = VersionAt + sizeof(int);
    private const int BodyAt = ChecksumAt + SHA256.HashSizeInBytes;

    private static ReadOnlySpan<byte> Signature => "IONWEAVE-MRM"u8;

    public static bool IsModel(string path)
    {
        using var file = File.OpenRead(path);
        Span<byte> start = stackalloc byte[VersionAt];
        return start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].SequenceEqual(Signature);
    }

    public static byte[] Encode(MrmModel model)
    {
        var body = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new DeflateStream(body, CompressionLevel.Fastest))))
            WriteBody(writer, model);
        byte[] bytes = [.. Signature, .. new byte[BodyAt - VersionAt], .. body.ToArray()];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(VersionAt), FormatVersion);
        SHA256.HashData(bytes.AsSpan(BodyAt), bytes.AsSpan(ChecksumAt));
        return bytes;
    }

    public static MrmModel Read(InputFile file)
    {
        using var stream = file.OpenBytes();
        var bytes = new MemoryStream();
        var start = new byte[VersionAt];
        bytes.Write(start, 0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        if (!start.AsSpan().SequenceEqual(Signature))
            throw new InputException($"{file.Path} is not a model file, or is damaged. Name the file that \"ionweave mrm train\" wrote.");
        stream.CopyTo(bytes);
        return Decode(file.Path, bytes.ToArray());
    }

    private static MrmModel Decode(string path, ReadOnlySpan<byte> bytes)
    {
        var damaged = new InputException($"{path} is a damaged or incomplete model file. Copy it again, or repeat \"ionweave mrm train\".");

        if (bytes.Length < BodyAt)
            throw damaged;
        if (BinaryPrimitives.ReadInt32LittleEndian(bytes[VersionAt..]) is not FormatVersion and var version)
        {
            throw new InputException(
                $"{path} has model format {version}, and this release reads format {FormatVersion}. "
                    + "Use a newer Ionweave, or train the model again."
            );
        }

        if (!SHA256.HashData(bytes[BodyAt..]).AsSpan().SequenceEqual(bytes[ChecksumAt..BodyAt]))
            throw damaged;
        try
        {
            using var reader = new BinaryReader(
                new BufferedStream(new DeflateStream(new MemoryStream(bytes[BodyAt..].ToArray()), CompressionMode.Decompress))
            );
            return ReadBody(reader);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or FormatException)
        {
            throw damaged;
        }
    }

    private static void WriteBody(BinaryWriter writer, MrmModel model)
    {
        writer.Write((int)model.Method);
        writer.Write(model.Threshold);
        WriteBlock(writer, model.BandEnergiesEv);
        WriteEach(writer, model.Polarities, part =>
        {
            writer.Write((int)part.Library.Polarity);
            WriteEach(writer, part.Library.Ions, ion =>
            {
                writer.Write(ion.Id);
                writer.Write(ion.Smiles);
                writer.Write(ion.PrecursorMz);
                writer.Write(ion.MeasuredBands);
                WriteBlock(writer, ion.Peaks);
            });
            WriteBlock(writer, part.Library.Common);
            WriteEach(writer, part.Networks, network => WriteBlock(writer, network.Weights));
            WriteEach(writer, part.Regressions, regression =>
            {
                WriteBlock(writer, regression.Columns);
                WriteBlock(writer, regression.Weights);
                writer.Write(regression.Intercept);
            });
        });
    }

    private static MrmModel ReadBody(BinaryReader reader)
    {
        var method = (MrmMethod)reader.ReadInt32();
        var threshold = reader.ReadDouble();
        return new MrmModel(method, threshold, ReadBlock<double>(reader), ReadEach(reader, ReadPart));

        PolarityModel ReadPart() =>
            new(
                new IonLibrary((Polarity)reader.ReadInt32(), threshold, ReadEach(reader, ReadIon), ReadBlock<CommonProduct>(reader)),
                ReadEach(reader, () => new Perceptron(ReadBlock<float>(reader))),
                ReadEach(reader, () => new Regression(ReadBlock<int>(reader), ReadBlock<float>(reader), reader.ReadSingle()))
            );

        LibraryIon ReadIon() =>
            new(reader.ReadString(), reader.ReadString(), reader.ReadDouble(), reader.ReadInt32(), ReadBlock<LibraryPeak>(reader));
    }

    private static void WriteEach<T>(BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }

    private static void WriteBlock<T>(BinaryWriter writer, T[] items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
    }

    private static T[] ReadEach<T>(BinaryReader reader, Func<T> read) => [.. Enumerable.Range(0, ReadCount(reader)).Select(_ => read())];

    private static T[] ReadBlock<T>(BinaryReader reader)
        where T : unmanaged
    {
        var items = new T[ReadCount(reader)];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    private static int ReadCount(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and < 1 << 24 and var count ? count : throw new InvalidDataException();

    public static void CheckOutput(string path, bool mayReplace)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
        {
            throw new InputException(
                $"--out \"{path}\" is a folder, and a model is a file. Name one, such as {Path.Combine(path, "library.model")}."
            );
        }

        // An empty file is a name that someone has reserved, as mktemp does.
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return;
        if (!IsModel(path))
            throw new InputException($"{path} exists and is not a model, so it will not be replaced. Choose another --out.");
        if (!mayReplace)
            throw new InputException($"{path} holds another model. Choose another --out, or pass --overwrite to replace it.");
    }
}
