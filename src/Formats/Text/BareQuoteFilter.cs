namespace Ionweave.Formats.Text;

/// <summary>
/// Sep takes any quote as opening a field, but names hold bare ones, as in 5"-phosphate. As in a spreadsheet, a quote counts
/// only at the start of a cell. The others are hidden behind <see cref="StandIn"/> until the cell is read.
/// </summary>
internal sealed class BareQuoteFilter(TextReader text, char delimiter) : TextReader
{
    /// <summary>Unicode reserves this code for a program's own use.</summary>
    public const char StandIn = '\uFDD0';

    private char last = '\n';

    public bool IsQuoted { get; private set; }

    public bool HasHidden { get; private set; }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var count = text.Read(buffer);
        var padding = delimiter == ' ' ? '\0' : ' ';
        var rest = buffer[..count];
        while (true)
        {
            var quote = rest.IndexOf('"');
            if ((quote < 0 ? rest : rest[..quote]).TrimEnd(padding) is [.., var before])
                last = before;
            if (quote < 0)
                return count;
            if (IsQuoted || last == delimiter || last is '\n' or '\r' or '"')
            {
                IsQuoted = !IsQuoted;
            }
            else
            {
                rest[quote] = StandIn;
                HasHidden = true;
            }
            last = rest[quote];
            rest = rest[(quote + 1)..];
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            text.Dispose();
        base.Dispose(disposing);
    }
}
