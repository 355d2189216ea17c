using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Ionweave.Messages.Wire;
using MessagePack;

namespace Ionweave.Messages.Serialization;

/// <summary>MessagePack for every <see cref="IWireMessage"/>, read as untrusted data. The manifest is the name of a listed type.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Type[] Types =
    [
        typeof(NodeHello),
        typeof(NodeWelcome),
        typeof(NodeRefused),
        typeof(NodeUnknown),
        typeof(JobOver),
        typeof(Assign),
        typeof(Finished),
        typeof(FetchChunk),
        typeof(Chunk),
    ];

    public override int Identifier => 7411;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj)
    {
        using var buffer = new PooledWriter();
        var writer = new MessagePackWriter(buffer);
        RecordFormatter.Write(ref writer, obj.GetType(), obj);
        writer.Flush();
        return buffer.ToArray();
    }

    /// <summary>Akka drops a message that raises a <see cref="SerializationException"/>, and keeps the connection.</summary>
    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            var type = Array.Find(Types, type => type.Name == manifest)
                ?? throw new SerializationException($"{manifest} is not a message of this protocol.");
            return RecordFormatter.Read(ref reader, type, MessagePackSecurity.UntrustedData)
                ?? throw new SerializationException($"{manifest} is empty.");
        }
        catch (Exception error) when (error is MessagePackSerializationException or EndOfStreamException)
        {
            throw new SerializationException($"{manifest} is damaged.", error);
        }
    }
}

/// <summary>Takes the place of Akka's JSON fallback, which would otherwise still build any type that a peer named.</summary>
internal sealed class RefusingSerializer : Serializer
{
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : base(system) => _ = settings;

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType().Name} has no serializer.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("JSON messages are refused.");
}
