using System.Buffers;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using MessagePack;

namespace Ionweave.Messages.Serialization;

/// <summary>
/// Writes a positional record as a MessagePack array of its constructor's arguments, a record without any as one of its
/// properties, and an array of plain numbers or structs as one binary block in little-endian memory layout. Only declared types are read,
/// never a type named by the data. A block includes its padding, so equal values may differ in bytes: a hash of them may name a copy, but
/// never compare values. The library's own resolvers compile code for each type at first use, which every short run would pay for again.
/// </summary>
internal static class RecordFormatter
{
    private static readonly ConcurrentDictionary<Type, Shape> Shapes = new();

    public static byte[] Encode(object value)
    {
        var buffer = new EncodedPayload();
        var writer = new MessagePackWriter(buffer);
        Write(ref writer, buffer, value.GetType(), value);
        writer.Flush();
        return buffer.ToArray();
    }

    public static T Decode<T>(byte[] bytes) => (T)Decode(bytes, typeof(T));

    public static object Decode(byte[] bytes, Type type)
    {
        var reader = new MessagePackReader(bytes);
        return Read(ref reader, type, MessagePackSecurity.UntrustedData)
            ?? throw new MessagePackSerializationException($"{type.Name} is empty.");
    }

    /// <param name="buffer">The one that the writer writes to.</param>
    public static void Write(ref MessagePackWriter writer, EncodedPayload buffer, Type type, object? value)
    {
        switch (value)
        {
            case null:
                writer.WriteNil();
                break;
            case bool flag:
                writer.Write(flag);
                break;
            case int number:
                writer.Write(number);
                break;
            case long number:
                writer.Write(number);
                break;
            case double number:
                writer.Write(number);
                break;
            case float number:
                writer.Write(number);
                break;
            case Enum choice:
                writer.Write(Convert.ToInt32(choice, CultureInfo.InvariantCulture));
                break;
            case char letter:
                writer.Write(letter);
                break;
            case Formula formula:
                writer.Write(FormulaTable.Of([formula]).Packed);
                break;
            case Formula[] formulas:
                Blocks.Write(ref writer, buffer, FormulaTable.Of(formulas).Packed, 1);
                break;
            case Encoding encoding:
                writer.Write(encoding.WebName);
                break;
            case FeatureLayout layout:
                writer.Write(layout.Name);
                break;
            case string or Adduct:
                writer.Write(value.ToString());
                break;
            case Array parts when Blocks.Stretches.TryGetValue(type, out var stretches):
                stretches.Write(ref writer, buffer, parts);
                break;
            case Array array when ShapeOf(type).PlainSize is > 0 and var size:
                Blocks.Write(ref writer, buffer, array, size);
                break;
            case Array array:
                writer.WriteArrayHeader(array.Length);
                for (var i = 0; i < array.Length; i++)
                    Write(ref writer, buffer, type.GetElementType()!, array.GetValue(i));
                break;
            default:
                var fields = ShapeOf(type).Fields;
                writer.WriteArrayHeader(fields.Length);
                foreach (var field in fields)
                    Write(ref writer, buffer, field.PropertyType, field.GetValue(value));
                break;
        }
    }

    public static object? Read(ref MessagePackReader reader, Type type, MessagePackSecurity security)
    {
        if (reader.TryReadNil())
            return null;
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(char))
            return reader.ReadChar();
        if (type == typeof(bool))
            return reader.ReadBoolean();
        if (type == typeof(int))
            return reader.ReadInt32();
        if (type == typeof(long))
            return reader.ReadInt64();
        if (type == typeof(double))
            return reader.ReadDouble();
        if (type == typeof(float))
            return reader.ReadSingle();
        if (type.IsEnum)
            return Enum.ToObject(type, reader.ReadInt32());
        if (type == typeof(string))
            return reader.ReadString();
        if (type == typeof(Formula))
            return PackedFormula.Read(reader.ReadBytes()!.Value.ToArray());
        if (type == typeof(Formula[]))
            return new FormulaTable(reader.ReadBytes()!.Value.ToArray()).ToArray();
        if (type == typeof(Adduct))
            return Adduct.Parse(reader.ReadString()!);
        if (type == typeof(Encoding))
            return Encodings.Named(reader.ReadString()!) ?? throw new MessagePackSerializationException("The encoding is not known.");
        if (type == typeof(FeatureLayout) && reader.ReadString() is var name)
            return FeatureLayouts.All.First(layout => layout.Name == name);

        if (Blocks.Stretches.TryGetValue(type, out var stretches))
            return stretches.Read(reader.ReadBytes()!.Value);
        var shape = ShapeOf(type);
        if (shape.PlainSize > 0)
            return Blocks.Read(reader.ReadBytes()!.Value, type, shape.PlainSize);
        security.DepthStep(ref reader);

        // The reader refuses a count that the remaining bytes could not fill.
        var count = reader.ReadArrayHeader();
        if (!type.IsArray && count != shape.Fields.Length)
            throw new MessagePackSerializationException($"{type.Name} has {shape.Fields.Length} fields, not {count}.");
        var values = type.IsArray ? Array.CreateInstanceFromArrayType(type, count) : new object?[count];
        for (var i = 0; i < count; i++)
            values.SetValue(Read(ref reader, type.GetElementType() ?? shape.Fields[i].PropertyType, security), i);
        reader.Depth--;
        return type.IsArray ? values : shape.Make((object?[])values);
    }

    private static Shape ShapeOf(Type type) => Shapes.GetOrAdd(type, static type =>
        {
            if (type.GetElementType() is { } element)
                return new Shape(null, [], IsPlain(element) ? RuntimeHelpers.SizeOf(element.TypeHandle) : 0);
            var constructor = type.GetConstructors().Single();
            if (constructor.GetParameters().Length == 0)
            {
                return new Shape(
                    constructor,
                    [.. type.GetProperties().Where(property => property.CanWrite).OrderBy(property => property.MetadataToken)],
                    0
                );
            }
            return new Shape(
                constructor,
                Array.ConvertAll(constructor.GetParameters(), parameter =>
                    type.GetProperty(parameter.Name!) ?? throw new NotSupportedException($"{type.Name} is not a positional record.")
                ),
                0
            );
        });

    private static bool IsPlain(Type type) =>
        type.IsPrimitive
        || (
            type.IsValueType
            && Array.TrueForAll(type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic), field =>
                IsPlain(field.FieldType)
            )
        );

    /// <param name="PlainSize">For an array whose elements hold no references, the bytes of one; otherwise 0.</param>
    private sealed record Shape(ConstructorInfo? Constructor, PropertyInfo[] Fields, int PlainSize)
    {
        private readonly bool isPositional = Constructor?.GetParameters().Length > 0;

        public object Make(object?[] values)
        {
            var made = Constructor!.Invoke(isPositional ? values : null);
            for (var i = 0; !isPositional && i < values.Length; i++)
                Fields[i].SetValue(made, values[i]);
            return made;
        }
    }
}
