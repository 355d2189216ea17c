using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Serialization;

namespace Ionweave.Coordinator.Store;

/// <summary>
/// Finished tasks, one file each: a signature, the format version, a SHA-256 checksum, then the MessagePack result.
/// The checksum covers the job's fingerprint and the task's id as well, so a file from another job or task is never used.
/// Files appear by renaming and are not flushed: one that a power cut damages is only computed again.
/// </summary>
internal sealed class RunStore(string folder, string jobFingerprint, Action<string> warn)
{
    public const int FormatVersion = 2;

    private const int VersionAt = 8;
    private const int ChecksumAt = 12;
    private const int HeaderBytes = ChecksumAt + SHA256.HashSizeInBytes;

    private static ReadOnlySpan<byte> Signature => "IONWEAVE"u8;

    /// <summary>The stored result, or null if there is none that can be trusted.</summary>
    public object? Load(TaskId id)
    {
        var path = PathOf(id);
        if (!File.Exists(path))
            return null;
        var bytes = File.ReadAllBytes(path);
        if (bytes.Length >= HeaderBytes && bytes.AsSpan(0, HeaderBytes).SequenceEqual(Header(id, bytes.AsSpan(HeaderBytes))))
            return Payload.Decode(bytes.AsMemory(HeaderBytes));
        warn($"The checkpoint {path} is damaged or belongs to another job. Its task is run again.");
        return null;
    }

    public void Save(TaskId id, object result)
    {
        var payload = Payload.Encode(result);
        var partial = PathOf(id) + ".partial";
        Directory.CreateDirectory(folder);
        using (var file = File.OpenHandle(partial, FileMode.Create, FileAccess.Write))
            RandomAccess.Write(file, [Header(id, payload), payload], 0);
        File.Move(partial, PathOf(id), overwrite: true);
    }

    private string PathOf(TaskId id) => Path.Combine(folder, $"{id}.task");

    private byte[] Header(TaskId id, ReadOnlySpan<byte> payload)
    {
        var header = new byte[HeaderBytes];
        Signature.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(VersionAt), FormatVersion);
        using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        checksum.AppendData(Encoding.UTF8.GetBytes($"{jobFingerprint}\n{id}\n"));
        checksum.AppendData(payload);
        checksum.GetHashAndReset(header.AsSpan(ChecksumAt));
        return header;
    }
}
