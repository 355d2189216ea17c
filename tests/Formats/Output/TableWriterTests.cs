using System.Globalization;
using System.Text;
using Ionweave.Formats.Output;

namespace Ionweave.Tests.Formats.Output;

public class TableWriterTests
{
    [Fact]
    public void Numbers_AreSpeltAsTheRuntimeSpellsADecimal()
    {
        var random = new Random(1);
        var buffer = new char[TableWriter.MaxNumberLength];
        for (var trial = 0; trial < 20_000; trial++)
        {
            var decimals = random.Next(10);
            var digits = random.NextInt64(-1000, 1000) * (long)Math.Pow(10, random.Next(4)) * (trial % 2 == 0 ? 1 : random.Next(1_000_000));
            var exact = digits / (decimal)Math.Pow(10, decimals);

            Assert.Equal(
                exact.ToString("0.#########", CultureInfo.InvariantCulture),
                TableWriter.Format((double)exact, decimals, buffer).ToString()
            );
        }
    }

    [Fact]
    public void Parts_AreWrittenInOrder_AndNoCharacterIsSplitByABuffer()
    {
        var texts = Enumerable.Range(0, 40).Select(part => "x" + string.Concat(Enumerable.Repeat("𝛽é", 997 * part % 30_000))).ToArray();
        using var stream = new MemoryStream();

        using (var writer = new TableWriter(stream, ["text", "part"]))
            writer.InParts(texts.Length, (part, number) => part.Text(texts[number]).Number(number).Number(double.NaN).EndRow());

        Assert.Equal(
            "text\tpart\n" + string.Concat(texts.Select((text, number) => $"{text}\t{number}\tNaN\n")),
            Encoding.UTF8.GetString(stream.ToArray())
        );
    }

    [Fact]
    public void FaultInAPart_ReachesTheCallerAsItIs()
    {
        using var writer = new TableWriter(Stream.Null, ["a"]);

        Assert.Throws<IOException>(() =>
            writer.InParts(50, (part, number) => part.Number(number < 30 ? number : throw new IOException()).EndRow())
        );
    }
}
