using Ionweave.Formats;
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

    public static object Decode(BlobRef blob, ReceivedBytes? bytes) =>
        bytes is not null && HashOf(bytes.AsEncoded()) == blob.Hash ? Payload.Decode(bytes.AsSequence()) : throw Damaged();

    public static InvalidDataException Damaged() => new("A payload arrived damaged.");

    /// <summary>Nodes are trusted, so the hash need only show damage, and this one keeps up with memory.</summary>
    private static string HashOf(EncodedPayload bytes)
    {
        using var hash = new ContentHash(HashKind.Quick);
        for (var piece = 0; piece < bytes.PieceCount; piece++)
            hash.Add(bytes[piece]);
        return hash.Finish();
    }
}
