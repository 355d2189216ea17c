using System.Buffers;
using System.IO.Hashing;
using System.Security.Cryptography;

namespace Ionweave.Formats;

internal enum HashKind
{
    /// <summary>What <c>run.json</c> records.</summary>
    Sha256,

    /// <summary>
    /// XXH128, which keeps up with memory, for gigabytes of raw files. It shows a wrong or damaged copy but not a forged one,
    /// and nodes are trusted.
    /// </summary>
    Quick,
}

/// <summary>Names a file by its content, in hexadecimal digits. A quick hash says so in a prefix.</summary>
internal sealed class ContentHash(HashKind kind) : IDisposable
{
    private const string QuickPrefix = "xxh128-";
    private const int BlockBytes = 1 << 17;

    private readonly IncrementalHash? secure = kind == HashKind.Sha256 ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    private readonly XxHash128? quick = kind == HashKind.Quick ? new() : null;

    public static HashKind KindOf(string hash) => hash.StartsWith(QuickPrefix, StringComparison.Ordinal) ? HashKind.Quick : HashKind.Sha256;

    public static string Of(Stream content, HashKind kind, CancellationToken cancellation)
    {
        using var hash = new ContentHash(kind);
        using var block = MemoryPool<byte>.Shared.Rent(BlockBytes);
        while (content.Read(block.Memory.Span) is > 0 and var count)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.Add(block.Memory.Span[..count]);
        }

        return hash.Finish();
    }

    public void Add(ReadOnlySpan<byte> bytes)
    {
        secure?.AppendData(bytes);
        quick?.Append(bytes);
    }

    public string Finish() =>
        quick is null
            ? Convert.ToHexStringLower(secure!.GetHashAndReset())
            : QuickPrefix + Convert.ToHexStringLower(quick.GetHashAndReset());

    public void Dispose() => secure?.Dispose();
}
