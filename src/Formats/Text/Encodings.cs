using System.Text;

namespace Ionweave.Formats.Text;

/// <summary>The encodings that files arrive in.</summary>
internal static class Encodings
{
    /// <summary>By a name such as <c>shift_jis</c> or a code page's number; null if there is none.</summary>
    public static Encoding? Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>What a byte-order mark, or the zero bytes of wide characters, show.</summary>
    public static Encoding? MarkedBy(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>A declaration that can be read as ASCII is wrong if it claims a wide encoding, and is then passed over.</summary>
    public static Encoding? DeclaredByXml(ReadOnlySpan<byte> start)
    {
        if (!start.StartsWith("<?xml"u8) || start.IndexOf("?>"u8) is not (> 0 and var end))
            return null;
        var words = Encoding.ASCII.GetString(start[..end]).Split([' ', '=', '"', '\''], StringSplitOptions.RemoveEmptyEntries);
        var name = words.SkipWhile(word => word != "encoding").ElementAtOrDefault(1);
        return name is not null && Named(name) is { CodePage: not 20127 } declared && declared.GetByteCount("a") == 1 ? declared : null;
    }

    /// <summary>
    /// UTF-8, in which bytes that are not valid are Windows-1252. This needs no first pass, and suits files pasted together.
    /// </summary>
    public static Encoding Utf8OrWestern(Action onWestern) =>
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback(onWestern));

    private sealed class WesternFallback(Action onUse) : DecoderFallback
    {
        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new WesternBuffer(onUse);
    }

    private sealed class WesternBuffer(Action onUse) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            onUse();
            text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            if (next == 0)
                return false;
            next--;
            return true;
        }
    }
}
