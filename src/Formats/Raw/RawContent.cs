using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Security.Cryptography;
using System.Text;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Raw;

/// <summary>A raw file as a stream of XML. Reading, hashing and unpacking run a few megabytes ahead on another thread.</summary>
internal sealed class RawContent : IDisposable
{
    private const int BlockBytes = 1 << 18;

    private readonly string path;
    private readonly Pipe pipe = new(
        new PipeOptions(
            pauseWriterThreshold: 32 * BlockBytes,
            resumeWriterThreshold: 16 * BlockBytes,
            minimumSegmentSize: BlockBytes,
            useSynchronizationContext: false
        )
    );
    private readonly Task<InputSource?> reading;

    public RawContent(string path, Stream file)
    {
        this.path = path;
        Xml = pipe.Reader.AsStream();
        reading = Task.Factory.StartNew(() => Pump(file), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Stream Xml { get; }

    /// <summary>Reads whatever follows the XML, so that the hash and a gzip checksum cover the whole file.</summary>
    public InputSource Finish()
    {
        Span<byte> rest = stackalloc byte[4096];
        int count;
        while ((count = Xml.Read(rest)) > 0)
        {
            if (rest[..count].IndexOf("<?xml"u8) >= 0)
                throw new InputException($"{path} holds more than one XML document. Give each run as a file of its own.");
        }

        return reading.GetAwaiter().GetResult()!;
    }

    public void Dispose() => Xml.Dispose();

    /// <summary>The first bytes, and a stream that still begins with them.</summary>
    private static (byte[] Head, Stream Whole) Peek(Stream stream)
    {
        var reader = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: BlockBytes));
        var buffer = reader.ReadAtLeastAsync(1024).AsTask().GetAwaiter().GetResult().Buffer;
        var head = buffer.Slice(0, Math.Min(1024, buffer.Length)).ToArray();
        reader.AdvanceTo(buffer.Start);
        return (head, reader.AsStream());
    }

    private InputSource? Pump(Stream file)
    {
        try
        {
            using var hashed = new HashingStream(file);
            using var content = Open(hashed);
            var unpacked = 0L;
            int count;
            while ((count = content.Read(pipe.Writer.GetSpan(BlockBytes))) > 0)
            {
                unpacked += count;
                CheckedStream.RequireBoundedExpansion(path, hashed.Position, unpacked);
                pipe.Writer.Advance(count);
                if (pipe.Writer.FlushAsync().AsTask().GetAwaiter().GetResult().IsCompleted)
                    throw new OperationCanceledException("The parser has given up.");
            }

            var source = hashed.Finish(path);
            pipe.Writer.Complete();
            return source;
        }
        catch (Exception error)
        {
            pipe.Writer.Complete(error);
            return null;
        }
    }

    private Stream Open(Stream file)
    {
        var (head, content) = Peek(file);
        if (head is [0x1F, 0x8B, ..])
            (head, content) = Peek(new GZipStream(content, CompressionMode.Decompress));
        if (RawFormat.VendorOfFile(path, head) is { } vendor)
            throw RawFormat.NeedsConversion(path, vendor);
        if (head.Length == 0)
            throw new InputException($"{path} is empty. Copy or convert the run again.");
        if (RawFormat.WideEncoding(head) is { } wide)
            return Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8);
        return Encoding.UTF8.GetString(head).AsSpan().TrimStart('\uFEFF').TrimStart() is ['<', ..] ? content : throw RawFile.NotRaw(path);
    }

    private sealed class HashingStream(Stream inner) : Stream
    {
        private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private long bytes;

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => bytes;
            set => throw new NotSupportedException();
        }

        public InputSource Finish(string path) => new(path, bytes, Convert.ToHexStringLower(hash.GetHashAndReset()));

        public override int Read(Span<byte> buffer)
        {
            var count = inner.Read(buffer);
            hash.AppendData(buffer[..count]);
            bytes += count;
            return count;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        // The pump has a thread of its own, and need not wait for one from the pool.
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(Read(buffer.Span));

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            hash.Dispose();
            base.Dispose(disposing);
        }
    }
}
