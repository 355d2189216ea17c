using System.Buffers;
using Ionweave.Formats;
using Ionweave.Messages.Tasks;
using MessagePack;

namespace Ionweave.Messages.Serialization;

/// <summary>Tasks, inputs and results as MessagePack: the name of a listed type, then its value.</summary>
internal static class Payload
{
    // A new kind of job adds its list here.
    private static readonly Dictionary<string, Type> Types = new([
        new("file", typeof(TaskFile)),
        new("files", typeof(TaskFile[])),
        .. AnnotationTasks.Types,
        .. CliqueTasks.Types,
        .. LibraryTasks.Types,
        .. MrmTasks.Types,
        .. NetworkTasks.Types,
        .. MetAssignTasks.Types,
        .. ConvergeTasks.Types,
        .. StudyTasks.Types,
        .. BenchmarkTasks.Types,
    ]);

    public static EncodedPayload Encode(object value)
    {
        if (value is EncodedPayload encoded)
            return encoded;
        var buffer = new EncodedPayload();
        var writer = new MessagePackWriter(buffer);
        writer.WriteArrayHeader(2);
        writer.Write(Types.First(entry => entry.Value == value.GetType()).Key);
        RecordFormatter.Write(ref writer, buffer, value.GetType(), value);
        writer.Flush();
        return buffer;
    }

    public static object Decode(ReadOnlyMemory<byte> bytes) => Decode(new ReadOnlySequence<byte>(bytes));

    public static object Decode(ReadOnlySequence<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        var name = reader.ReadArrayHeader() == 2 ? reader.ReadString() : null;
        return
            Types.TryGetValue(name ?? "", out var type)
            && RecordFormatter.Read(ref reader, type, MessagePackSecurity.UntrustedData) is { } value
            && reader.End
            ? value
            : throw new MessagePackSerializationException("The bytes are not a task, an input or a result.");
    }
}
