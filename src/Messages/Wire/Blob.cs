using System.IO.Hashing;
using Ionweave.Messages.Serialization;

namespace Ionweave.Messages.Wire;

/// <summary>
/// An encoded payload on its way between processes. A small one travels in a message, and others through the <see cref="Depot"/>.
/// </summary>
internal sealed class Blob
{
    private const int MaxInlineBytes = 16 * 1024;

    public Blob(object payload)
    {
        Bytes = Payload.Encode(payload);
        Ref = new BlobRef(HashOf(Bytes), Bytes.Length, Bytes.Length <= MaxInlineBytes ? Bytes.ToArray() : null);
    }

    public EncodedPayload Bytes { get; }

    public BlobRef Ref { get; }

    public static object Decode(BlobRef blob, byte[]? bytes) =>
        bytes is not null && HashOf(new EncodedPayload(bytes)) == blob.Hash
            ? Payload.Decode(bytes)
            : throw new InvalidDataException("A payload arrived damaged.");

    /// <summary>Nodes are trusted, so the hash need only show damage, and this one keeps up with memory.</summary>
    private static string HashOf(EncodedPayload bytes)
    {
        var hash = new XxHash128();
        for (var piece = 0; piece < bytes.PieceCount; piece++)
            hash.Append(bytes[piece]);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
