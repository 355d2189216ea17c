using Ionweave.Formats;
using Ionweave.SamplerNode;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.SamplerNode;

public sealed class DataRootTests : IDisposable
{
    private readonly Workspace space = new();

    public DataRootTests()
    {
        Directory.CreateDirectory(space.At("data/study"));
        Directory.CreateDirectory(space.At("data-other/study"));
    }

    [Theory]
    [InlineData("Sha256")]
    [InlineData("Quick")]
    public void Copy_IsReadWhereverItIsMounted_UnlessItsContentDiffers(string kind)
    {
        var file = TaskFile.Of(space.Write("data-other/study/run.mzML", "spectra"), Enum.Parse<HashKind>(kind));
        Assert.Null(Read(file));
        space.Write("data/study/run.mzML", "spectra");
        Assert.Equal("spectra", Read(file));
        space.Write("data/study/run.mzML", "spektra");
        Assert.Null(Read(file));
    }

    [Theory]
    [InlineData("data/run.mzML", "../data-other/study/run.mzML", "data/run.mzML")]
    [InlineData("data/linked", "../data-other/study", "data/linked/run.mzML")]
    [InlineData("data/linked", "study/../../data-other", "data/linked/study/run.mzML")]
    [InlineData("data/unused", "study", "data/../data-other/study/run.mzML")]
    [InlineData("data/run.mzML", "run.mzML", "data/run.mzML")]
    public void PathThatLeavesTheRoot_IsNotRead(string link, string target, string path)
    {
        var file = TaskFile.Of(space.Write("data-other/study/run.mzML", "spectra"));
        File.CreateSymbolicLink(space.At(link), target);
        Assert.Null(Read(file with { FullPath = space.At(path) }));
    }

    [Fact]
    public void LinksWithinTheRoot_AndToIt_AreFollowed()
    {
        space.Write("data/study/run.mzML", "spectra");
        File.CreateSymbolicLink(space.At("data/latest.mzML"), space.At("data/study/run.mzML"));
        File.CreateSymbolicLink(space.At("shortcut"), "data");
        Assert.Equal("spectra", Read(TaskFile.Of(space.At("data/latest.mzML")), "shortcut/"));
    }

    public void Dispose() => space.Dispose();

    private string Read(TaskFile file, string root = "data")
    {
        using var content = new DataRoot(space.At(root), (_, _, _, _) => { }).TryOpen(file, default);
        return content is null ? null : new StreamReader(content).ReadToEnd();
    }
}
