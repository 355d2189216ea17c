using Ionweave.Formats;
using Ionweave.Messages.Wire;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Messages;

public sealed class RemoteFileTests : IDisposable
{
    private readonly Workspace space = new();
    private readonly byte[] bytes = new byte[(3 * ChunkRequest.MaxBytes) + 17];
    private readonly List<long> asked = [];

    public RemoteFileTests()
    {
        new Random(1).NextBytes(bytes);
        File.WriteAllBytes(space.At("run"), bytes);
    }

    [Fact]
    public void File_ArrivesWhole_WithEachChunkSentOnce()
    {
        Assert.Equal(bytes, ReadAll(TaskFile.Of(space.At("run"))));
        Assert.Equal([0, ChunkRequest.MaxBytes, 2 * ChunkRequest.MaxBytes, 3 * ChunkRequest.MaxBytes], asked);
    }

    [Fact]
    public void FileOfFiveGibibytes_IsReadToItsEnd()
    {
        const long Length = 5L << 30;
        using (var sparse = File.OpenHandle(space.At("large"), FileMode.Create, FileAccess.Write))
            RandomAccess.Write(sparse, "end"u8, Length - 3);
        using var remote = Remote(new TaskFile("large", "", Length, "").From(() => File.OpenRead(space.At("large"))));
        remote.Seek(-3, SeekOrigin.End);
        Assert.Equal("end", new StreamReader(remote).ReadToEnd());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void FileThatChanged_IsBadInput(bool keepsItsDate)
    {
        var file = TaskFile.Of(space.At("run"), HashKind.Quick);
        var written = File.GetLastWriteTimeUtc(file.Path);
        bytes[ChunkRequest.MaxBytes] ^= 1;
        File.WriteAllBytes(file.Path, bytes);
        File.SetLastWriteTimeUtc(file.Path, keepsItsDate ? written : written.AddSeconds(1));
        Assert.Contains("run changed while the job was running", Assert.Throws<InputException>(() => ReadAll(file)).Message);
    }

    public void Dispose() => space.Dispose();

    private RemoteFile Remote(TaskFile file) =>
        new(
            file,
            (offset, chunk, _) =>
            {
                asked.Add(offset);
                RemoteFile.Serve(file, offset, chunk.Span);
                return Task.CompletedTask;
            },
            default
        );

    private byte[] ReadAll(TaskFile file)
    {
        using var remote = Remote(file);
        using var copy = new MemoryStream();
        remote.CopyTo(copy, 100_000);
        return copy.ToArray();
    }
}
