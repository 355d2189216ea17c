using Ionweave.Formats;
using Ionweave.Messages.Wire;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Messages;

public sealed class RemoteFileTests : IDisposable
{
    private readonly Workspace space = new();
    private readonly byte[] bytes = new byte[(3 * Blob.ChunkBytes) + 17];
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
        Assert.Equal([0, Blob.ChunkBytes, 2 * Blob.ChunkBytes, 3 * Blob.ChunkBytes], asked);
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
        bytes[Blob.ChunkBytes] ^= 1;
        File.WriteAllBytes(file.Path, bytes);
        File.SetLastWriteTimeUtc(file.Path, keepsItsDate ? written : written.AddSeconds(1));
        Assert.Contains("run changed while the job was running", Assert.Throws<InputException>(() => ReadAll(file)).Message);
    }

    public void Dispose() => space.Dispose();

    private RemoteFile Remote(TaskFile file) =>
        new(
            file,
            (offset, _) =>
            {
                asked.Add(offset);
                return Task.FromResult(RemoteFile.Serve(file, offset));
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
