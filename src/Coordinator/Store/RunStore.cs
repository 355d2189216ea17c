using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;

namespace Ionweave.Coordinator.Store;

/// <summary>
/// Finished tasks, one file each: a signature, the format version, a SHA-256 checksum, then the MessagePack result.
/// The checksum covers the job's fingerprint and the task's id as well, so a file from another job or task is never used.
/// A task that reads files is stored under a key of its own instead, so that it outlives a change to any other file of the job.
/// Files appear by renaming and are not flushed: one that a power cut damages is only computed again.
/// </summary>
internal sealed class RunStore(string folder, string jobFingerprint, Action<string> warn)
{
    public const int FormatVersion = 2;

    private const int VersionAt = 8;
    private const int ChecksumAt = 12;
    private const int HeaderBytes = ChecksumAt + SHA256.HashSizeInBytes;
    private const int KeyBytes = 16;

    private static readonly ConditionalWeakTable<object, string> Digests = [];

    private static ReadOnlySpan<byte> Signature => "IONWEAVE"u8;

    /// <summary>Covers all that the result depends on, with files by name and content. Null for a task that is the job's own.</summary>
    public static string? KeyOf(ITask task, object input)
    {
        var parts = InputSet.Split(input);
        if (task is not ISelfKeyed && Array.TrueForAll(parts, part => TaskFile.In(part).Length == 0))
            return null;
        var lines = parts.SelectMany(part =>
            TaskFile.In(part) is [_, ..] files ? files.Select(file => $"{file.Hash} {Path.GetFileName(file.Path)}") : [DigestOnce(part)]
        );
        var text = string.Join('\n', [NodeHello.CurrentVersion, Digest(task), .. lines]);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, KeyBytes);
    }

    /// <summary>The stored result, or null if there is none that can be trusted.</summary>
    public object? Load(TaskId id, string? key = null)
    {
        var path = PathOf(id, key);
        if (!File.Exists(path))
            return null;
        var bytes = File.ReadAllBytes(path);
        using var checksum = Checksum(id, key);
        checksum.AppendData(bytes.AsSpan(Math.Min(HeaderBytes, bytes.Length)));
        if (bytes.AsSpan().StartsWith(Header(checksum)))
            return Payload.Decode(bytes.AsMemory(HeaderBytes));
        warn($"The checkpoint {path} is damaged or belongs to another job. Its task is run again.");
        return null;
    }

    public void Save(TaskId id, object result, string? key = null)
    {
        var payload = Payload.Encode(result);
        var partial = PathOf(id, null) + ".partial";
        Directory.CreateDirectory(folder);
        using (var file = new FileStream(partial, FileMode.Create, FileAccess.Write))
        {
            using var checksum = Checksum(id, key);
            Append(checksum, payload);
            file.Write(Header(checksum));
            for (var piece = 0; piece < payload.PieceCount; piece++)
                file.Write(payload[piece]);
        }

        File.Move(partial, PathOf(id, key), overwrite: true);
    }

    private static string Digest(object value)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(hash, Payload.Encode(value));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void Append(IncrementalHash hash, EncodedPayload payload)
    {
        for (var piece = 0; piece < payload.PieceCount; piece++)
            hash.AppendData(payload[piece]);
    }

    private static string DigestOnce(object input) => Digests.GetValue(input, Digest);

    private static byte[] Header(IncrementalHash checksum)
    {
        var header = new byte[HeaderBytes];
        Signature.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(VersionAt), FormatVersion);
        checksum.GetHashAndReset(header.AsSpan(ChecksumAt));
        return header;
    }

    private string PathOf(TaskId id, string? key) =>
        Path.Combine(folder, key is null ? $"{id}.task" : $"{id.Stage}-{key}{OutputFolder.KeyedSuffix}");

    private IncrementalHash Checksum(TaskId id, string? key)
    {
        var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        checksum.AppendData(Encoding.UTF8.GetBytes(key ?? $"{jobFingerprint}\n{id}\n"));
        return checksum;
    }
}
