using System.Text;

namespace Ionweave.Formats.Modes;

/// <summary>Passes on a table of one mode with a first column for its polarity, so that the other mode's can follow it.</summary>
internal sealed class StackedTable : Stream
{
    private readonly Stream target;
    private readonly byte[] cell;
    private readonly bool keepsHeader;
    private bool isInHeader = true;
    private bool isAtLineStart = true;

    private StackedTable(Stream target, string polarity, bool keepsHeader)
    {
        this.target = target;
        this.keepsHeader = keepsHeader;
        cell = Encoding.UTF8.GetBytes($"{polarity}\t");
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <param name="parts">Tables with the same columns, and a row to a line.</param>
    public static void Write(Stream stream, IEnumerable<(string Polarity, Action<Stream> Write)> parts)
    {
        foreach (var (index, (polarity, write)) in parts.Index())
        {
            using var stacked = new StackedTable(stream, polarity, keepsHeader: index == 0);
            write(stacked);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var end = buffer.IndexOf((byte)'\n') + 1;
            var piece = end > 0 ? buffer[..end] : buffer;
            if (keepsHeader || !isInHeader)
            {
                if (isAtLineStart)
                    target.Write(isInHeader ? "polarity\t"u8 : cell);
                target.Write(piece);
            }

            isAtLineStart = end > 0;
            isInHeader &= end == 0;
            buffer = buffer[piece.Length..];
        }
    }

    public override void Flush() => target.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
