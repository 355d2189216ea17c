using System.Text;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public class OutputTests
{
    [Fact]
    public void Cells_StayTextAndNumbersStayNumbers()
    {
        using var stream = new MemoryStream();
        using (var writer = new TableWriter(stream, ["a"]))
        {
            writer
                .Text("=cmd()")
                .Text("-1")
                .Text("5\"\tx")
                .Number(100)
                .Number(0.50, 6)
                .Number(-0.0001, 2)
                .Number(double.NaN, 4)
                .Number(double.PositiveInfinity, 4)
                .EndRow();
        }

        Assert.Equal("a\n'=cmd()\t-1\t\"5\"\" x\"\t100\t0.5\t0\tNaN\tInf\n", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Fact]
    public void FailureWhileWriting_LeavesNoTable()
    {
        using var space = new Workspace();
        using var folder = OutputFolder.Claim(space.At("out"), ["command: x"], [], overwrite: false);
        Assert.Throws<IOException>(() =>
            folder.Publish([("one.tsv", stream => stream.WriteByte(1)), ("two.tsv", _ => throw new IOException("disk full"))])
        );
        Assert.Empty(Directory.GetFiles(space.At("out"), "*.tsv*", SearchOption.AllDirectories));
    }

    [Fact]
    public void FolderInUse_IsRefused()
    {
        using var space = new Workspace();
        using var first = OutputFolder.Claim(space.At("out"), ["command: x"], [], overwrite: false);
        Assert.Contains(
            "in use",
            Assert.Throws<InputException>(() => OutputFolder.Claim(space.At("out"), ["command: x"], [], overwrite: true)).Message
        );
    }
}
