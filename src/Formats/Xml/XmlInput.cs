using System.Globalization;
using System.Text;
using System.Xml;

namespace Ionweave.Formats.Xml;

/// <summary>
/// A cursor that streams over XML of any size. A DTD is passed over, so no entity is ever expanded or fetched. Names are local
/// names, whatever the namespace. Every failure is an <see cref="InputException"/> with the line.
/// </summary>
internal sealed class XmlInput : IDisposable
{
    public const int MaxDepth = 100;
    public const int MaxNodeCharacters = 128 << 20;

    private readonly MeteredText text;
    private readonly XmlReader reader;
    private readonly int blankLines;

    private XmlInput(InputFile file)
    {
        File = file;
        text = new MeteredText(file.OpenMarkup(), this);
        blankLines = text.SkipWhiteSpace();
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            IgnoreWhitespace = true,
            CheckCharacters = false,
            CloseInput = true,
        };
        reader = XmlReader.Create(text, settings);
    }

    public InputFile File { get; }

    /// <summary>The name of the element at the cursor.</summary>
    public string Name => reader.LocalName;

    /// <summary>0 at the root.</summary>
    public int Depth => reader.Depth;

    public int Line => blankLines + (reader is IXmlLineInfo place ? place.LineNumber : 1);

    public static bool IsXml(InputFile file) => !file.IsWorkbook && file.Start.AsSpan().TrimStart() is ['<', '?' or '!' or >= 'A', ..];

    /// <summary>Leaves the cursor at the root element.</summary>
    public static XmlInput Open(InputFile file)
    {
        var xml = new XmlInput(file);
        try
        {
            while (xml.Read() && xml.reader.NodeType != XmlNodeType.Element) { }
            return xml;
        }
        catch (InputException)
        {
            xml.Dispose();
            throw;
        }
    }

    /// <summary>The name of the root element, or null if the file is not XML.</summary>
    public static string? RootOf(InputFile file)
    {
        if (!IsXml(file))
            return null;
        using var xml = Open(file);
        return xml.Name;
    }

    /// <summary>Stops at each element directly inside the one at the cursor. What the caller does not read of a child is skipped.</summary>
    public IEnumerable<string> Children()
    {
        var depth = reader.Depth;
        return Descendants().Where(_ => reader.Depth == depth + 1);
    }

    /// <summary>Stops at each element inside the one at the cursor, at any depth.</summary>
    public IEnumerable<string> Descendants()
    {
        if (reader.IsEmptyElement)
            yield break;
        var depth = reader.Depth;
        while (Read() && reader.Depth > depth)
        {
            if (reader.NodeType == XmlNodeType.Element)
                yield return reader.LocalName;
        }
    }

    /// <summary>An attribute of the element at the cursor, with or without a prefix.</summary>
    public string? Attribute(string name)
    {
        string? value = null;
        while (value is null && reader.MoveToNextAttribute())
            value = reader.LocalName == name ? reader.Value : null;
        reader.MoveToElement();
        return value;
    }

    /// <summary>All the text inside the element at the cursor, trimmed. The cursor moves to its end, so read attributes first.</summary>
    /// <param name="separator">Goes between pieces of text that elements divide.</param>
    public string Text(string separator = "")
    {
        if (reader.IsEmptyElement)
            return "";
        string? first = null;
        StringBuilder? all = null;
        var depth = reader.Depth;
        while (Read() && reader.Depth > depth)
        {
            if (reader.NodeType is not (XmlNodeType.Text or XmlNodeType.CDATA))
                continue;
            if (first is null)
                first = Value();
            else if ((all ??= new StringBuilder(first)).Append(separator).Append(Value()).Length > MaxNodeCharacters)
                throw NodeTooLong();
        }

        return (all?.ToString() ?? first ?? "").Trim();
    }

    /// <summary>The finite number that an attribute or text holds.</summary>
    public double Number(string? written, string what) =>
        double.TryParse(written, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Error(
                $"the {what} {(written is null ? "is missing" : $"{InputException.Quote(written)} is not a number")}. "
                    + "Export the file again."
            );

    public InputException Error(string problem) => InputException.At(File.Path, Line, problem);

    /// <summary>Reads to the end of the file, which notices a second document pasted after the first.</summary>
    public void Finish()
    {
        while (Read()) { }
    }

    public void Dispose() => reader.Dispose();

    private bool Read()
    {
        try
        {
            text.Count = 0;
            if (!reader.Read())
                return false;
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }

        return reader.Depth <= MaxDepth ? true : throw Error($"elements nest deeper than the limit of {MaxDepth}. Export the file again.");
    }

    // Long text is parsed only when it is asked for, so this can fail too.
    private string Value()
    {
        try
        {
            return reader.Value;
        }
        catch (XmlException error)
        {
            throw Malformed(error);
        }
    }

    private InputException NodeTooLong() =>
        Error($"one tag or text is longer than the limit of {MaxNodeCharacters:N0} characters. Export the file again.");

    private InputException Malformed(XmlException error)
    {
        var cause = error.Message.Split(" Line ")[0];
        cause = string.Concat(cause.Take(200).Select(c => char.IsControl(c) ? ' ' : c));
        return InputException.At(
            File.Path,
            blankLines + Math.Max(1, error.LineNumber),
            $"the XML is damaged or cut off. {cause} Export or download it again."
        );
    }

    /// <summary>Counts the characters that one node takes, since XmlReader would buffer a node of any size.</summary>
    private sealed class MeteredText(TextReader text, XmlInput owner) : TextReader
    {
        public int Count { get; set; }

        /// <summary>XML allows none before its declaration, but editors leave some. Returns the number of lines.</summary>
        public int SkipWhiteSpace()
        {
            var lines = 0;
            while (text.Peek() is ' ' or '\t' or '\r' or '\n')
                lines += text.Read() == '\n' ? 1 : 0;
            return lines;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            var count = text.Read(buffer);
            return (Count += count) <= MaxNodeCharacters ? count : throw owner.NodeTooLong();
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                text.Dispose();
            base.Dispose(disposing);
        }
    }
}
