using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace Ionweave.Formats.Raw;

/// <summary>
/// Walks the tags of an XML stream as bytes, so that base64 text, which is most of a raw file, is never turned into
/// characters. It checks that tags nest and close, and knows no DTD or entity. Faults throw <see cref="FormatException"/>.
/// </summary>
internal sealed class XmlScanner(Stream stream)
{
    public const int MaxDepth = 64;
    public const int MaxTagBytes = 1 << 20;
    public const int MaxTextBytes = 1 << 28;

    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\r\n/>"u8);

    private readonly int[] openNames = new int[MaxDepth];
    private byte[] buffer = new byte[1 << 18];
    private int position,
        end,
        tagStart,
        nameStart,
        nameEnd,
        linesPassed,
        depth;
    private bool isSelfClosing;

    /// <summary>True at a closing tag. An empty element gives an opening and then a closing one.</summary>
    public bool IsEnd { get; private set; }

    /// <summary>Without any namespace prefix.</summary>
    public ReadOnlySpan<byte> Name => buffer.AsSpan(nameStart..nameEnd);

    public int Line => linesPassed + 1 + buffer.AsSpan(0, position).Count((byte)'\n');

    /// <summary>Moves to the next tag. Returns false once the root element has closed.</summary>
    public bool MoveNext()
    {
        if (isSelfClosing)
        {
            isSelfClosing = false;
            IsEnd = true;
            depth--;
            return true;
        }

        if (IsEnd && depth == 0)
            return false;
        SkipToElementTag();
        var length = TagLength();
        tagStart = position;
        position += length;
        IsEnd = buffer[tagStart + 1] == '/';
        isSelfClosing = !IsEnd && buffer[position - 2] == '/';
        nameStart = tagStart + (IsEnd ? 2 : 1);
        nameEnd = nameStart + buffer.AsSpan(nameStart..position).IndexOfAny(NameEnds);
        nameStart += Name.IndexOf((byte)':') + 1;

        var name = default(HashCode);
        name.AddBytes(Name);
        if (IsEnd && (depth == 0 || openNames[--depth] != name.ToHashCode()))
            throw new FormatException($"the closing tag {Quote(Name)} does not match the element that is open");
        if (!IsEnd)
        {
            openNames[depth < MaxDepth ? depth++ : throw new FormatException($"elements nest deeper than the limit of {MaxDepth}")] =
                name.ToHashCode();
        }
        return true;
    }

    public bool IsStartOf(ReadOnlySpan<byte> name) => !IsEnd && Name.SequenceEqual(name);

    public bool IsEndOf(ReadOnlySpan<byte> name) => IsEnd && Name.SequenceEqual(name);

    /// <summary>An attribute of the opening tag, as written; empty if it is absent.</summary>
    public ReadOnlySpan<byte> Attribute(ReadOnlySpan<byte> name)
    {
        ReadOnlySpan<byte> rest = buffer.AsSpan(nameEnd..position);

        // Nearly always the name first occurs as name="value", after a space and outside any other value.
        if (
            rest.IndexOf(name) is > 0 and var at
            && rest[(at + name.Length)..] is [(byte)'=', (byte)'"', .. var usual]
            && rest[at - 1] == ' '
            && !rest[..at].Contains((byte)'\'')
            && rest[..at].Count((byte)'"') % 2 == 0
        )
        {
            return Trim(usual[..usual.IndexOf((byte)'"')]);
        }

        while (rest.IndexOfAny((byte)'"', (byte)'\'') is >= 0 and var open)
        {
            var value = rest[(open + 1)..];
            value = value[..value.IndexOf(rest[open])];
            if (Trim(Trim(rest[..open]).TrimEnd((byte)'=')).SequenceEqual(name))
                return Trim(value);
            rest = rest[(open + value.Length + 2)..];
        }

        return [];
    }

    /// <summary>The text that follows the opening tag. The tag's name and attributes are lost.</summary>
    public ReadOnlySpan<byte> ReadText()
    {
        if (isSelfClosing)
            return [];
        var length = Find("<"u8, 0, MaxTextBytes);
        if (!HasAt(length, "<![CDATA["u8))
            return buffer.AsSpan(position, length);
        position += length + 9;
        length = Find("]]>"u8, 0, MaxTextBytes);
        position += length;
        return buffer.AsSpan(position - length, length);
    }

    public static double Number(ReadOnlySpan<byte> text, string what) =>
        Utf8Parser.TryParse(text, out double value, out var used) && used == text.Length && double.IsFinite(value)
            ? value
            : throw new FormatException($"the {what} {Quote(text)} is not a number");

    public static string Quote(ReadOnlySpan<byte> text) =>
        InputException.Quote(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 100)]));

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text[Ascii.Trim(text)];

    private void SkipToElementTag()
    {
        while (true)
        {
            int next;
            while ((next = buffer.AsSpan(position..end).IndexOf((byte)'<')) < 0)
            {
                position = end;
                Refill(MaxTagBytes);
            }

            position += next;
            if (position + 1 < end && buffer[position + 1] is not ((byte)'?' or (byte)'!'))
                return;
            var closer =
                HasAt(0, "<?"u8) ? "?>"u8
                : !HasAt(0, "<!"u8) ? []
                : HasAt(0, "<!--"u8) ? "-->"u8
                : HasAt(0, "<![CDATA["u8) ? "]]>"u8
                : throw new NotSupportedException(
                    "the file declares a DTD, which mzML and mzXML do not use and which is never processed. "
                        + "Remove the <!DOCTYPE> declaration, or convert the run again."
                );
            if (closer.IsEmpty)
                return;
            var skipped = Find(closer, 2, MaxTextBytes) + closer.Length;
            position += skipped;
        }
    }

    private int TagLength()
    {
        // Nearly always the first > ends the tag, which shows in its double quotes being closed.
        var ahead = buffer.AsSpan(position..end);
        if (ahead.IndexOfAny((byte)'>', (byte)'\'') is > 0 and var first && ahead[first] == '>' && ahead[..first].Count((byte)'"') % 2 == 0)
            return first + 1;
        var offset = 1;
        while (true)
        {
            var next = buffer.AsSpan((position + offset)..end).IndexOfAny((byte)'>', (byte)'"', (byte)'\'');
            if (next < 0)
            {
                offset = end - position;
                Refill(MaxTagBytes);
                continue;
            }

            offset += next + 1;
            var found = buffer[position + offset - 1];
            if (found == '>')
                return offset;
            offset = Find([found], offset, MaxTagBytes) + 1;
        }
    }

    /// <summary>How far ahead the bytes next occur, reading on as needed.</summary>
    private int Find(ReadOnlySpan<byte> bytes, int offset, int limit)
    {
        int next;
        while ((next = buffer.AsSpan((position + offset)..end).IndexOf(bytes)) < 0)
        {
            offset = Math.Max(offset, end - position - bytes.Length + 1);
            Refill(limit);
        }

        return offset + next;
    }

    private bool HasAt(int offset, ReadOnlySpan<byte> bytes)
    {
        for (var i = 0; i < bytes.Length; i++)
        {
            if (position + offset + i == end)
                Refill(int.MaxValue);
            if (buffer[position + offset + i] != bytes[i])
                return false;
        }

        return true;
    }

    private void Refill(int limit)
    {
        if (end - position > limit)
            throw new FormatException($"a tag or its text is longer than the limit of {limit >> 20} MiB");
        if (position > 0)
        {
            linesPassed += buffer.AsSpan(0, position).Count((byte)'\n');
            buffer.AsSpan(position..end).CopyTo(buffer);
            end -= position;
            position = 0;
        }

        if (end == buffer.Length)
            Array.Resize(ref buffer, Math.Min(2 * end, Math.Max(MaxTextBytes, end) + MaxTagBytes));
        var count = stream.Read(buffer, end, buffer.Length - end);
        if (count == 0)
        {
            position = end;
            throw new EndOfStreamException();
        }

        end += count;
    }
}
