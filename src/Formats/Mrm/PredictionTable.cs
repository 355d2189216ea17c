using System.Text;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Formats.Mrm;

/// <summary>
/// Each candidate with every common product of its polarity, and with the other products of its panel. That is millions of rows,
/// so they are put together from bytes that were encoded once.
/// </summary>
internal sealed class PredictionTable
{
    private const int NumberBytes = 9;

    private readonly Stream stream;
    private byte[] buffer = new byte[1 << 16];
    private int length;

    private PredictionTable(Stream stream) => this.stream = stream;

    public static void Write(Stream stream, MrmModel model, DesignedPrecursor[] designs)
    {
        stream.Write("structure\tproduct\tprobability\n"u8);
        var table = new PredictionTable(stream);
        var ids = Cells(designs.SelectMany(design => design.Precursor.Targets).Select(target => target.Id));
        foreach (var polarity in designs.GroupBy(design => design.Precursor.Polarity))
        {
            var common = Array.ConvertAll(model.For(polarity.Key)!.Library.Common, entry => entry.Product);
            var commonCells = Array.ConvertAll(common, Cell);
            var isCommon = common.ToHashSet();
            foreach (var (precursor, panel) in polarity)
            {
                var others = Array.ConvertAll(panel.Transitions, transition =>
                    isCommon.Contains(transition.Product) ? null : Cell(transition.Product)
                );
                foreach (var (s, target) in precursor.Targets.Index())
                {
                    table.AddRows(ids[target.Id], commonCells, panel.CommonProbabilities[s]);
                    table.AddRows(ids[target.Id], others, panel.Probabilities[s]);
                }
            }
        }

        table.Flush();
    }

    private static byte[] Cell(Product product) => Encoding.UTF8.GetBytes($"\t{product}\t");

    /// <summary>Each id as the other tables have it, quoted and safe for spreadsheets.</summary>
    private static Dictionary<string, byte[]> Cells(IEnumerable<string> ids)
    {
        var distinct = ids.Distinct().ToArray();
        var lines = new MemoryStream();
        using (var writer = new TableWriter(lines, ["id"]))
            Array.ForEach(distinct, id => writer.Text(id).EndRow());
        return distinct
            .Zip(Encoding.UTF8.GetString(lines.ToArray()).Split('\n')[1..])
            .ToDictionary(id => id.First, id => Encoding.UTF8.GetBytes(id.Second));
    }

    private void AddRows(byte[] id, byte[]?[] products, float[] probabilities)
    {
        for (var p = 0; p < products.Length; p++)
        {
            if (products[p] is not { } product)
                continue;
            var row = Take(id.Length + product.Length + NumberBytes);
            id.CopyTo(row);
            product.CopyTo(row[id.Length..]);
            var number = row[^NumberBytes..];
            var millionths = (uint)((probabilities[p] * 1e6) + 0.5);
            for (var digit = 7; digit >= 2; digit--, millionths /= 10)
                number[digit] = (byte)('0' + (millionths % 10));
            number[0] = (byte)('0' + millionths);
            number[1] = (byte)'.';
            number[8] = (byte)'\n';
        }
    }

    private Span<byte> Take(int bytes)
    {
        if (length + bytes > buffer.Length)
        {
            Flush();
            Array.Resize(ref buffer, Math.Max(buffer.Length, bytes));
        }

        length += bytes;
        return buffer.AsSpan(length - bytes, bytes);
    }

    private void Flush()
    {
        stream.Write(buffer, 0, length);
        length = 0;
    }
}
