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
    ];

    public override int Identifier => 7411;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => RecordFormatter.Encode(obj);

    /// <summary>Akka drops a message that raises a <see cref="SerializationException"/>, and keeps the connection.</summary>
    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var type = Array.Find(Types, type => type.Name == manifest)
                ?? throw new SerializationException($"{manifest} is not a message of this protocol.");
            return RecordFormatter.Decode(bytes, type);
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
