using Ionweave.Chemistry;
using MessagePack;

namespace Ionweave.Messages.Serialization;

/// <summary>
/// A formula as an array of numbers: each element's place in Hill order, and its count. Spelling and parsing a million takes seconds.
/// </summary>
internal static class FormulaFormatter
{
    private const int Batch = 64;

    public static void Write(ref MessagePackWriter writer, Formula formula)
    {
        writer.WriteArrayHeader(2 * formula.Atoms.Length);
        foreach (var (element, count) in formula.Atoms)
        {
            writer.Write(element.HillRank);
            writer.Write(count);
        }
    }

    public static void Write(ref MessagePackWriter writer, Formula[] formulas)
    {
        writer.WriteArrayHeader(formulas.Length);
        Span<bool> isEmpty = stackalloc bool[Batch];
        for (var first = 0; first < formulas.Length; first += Batch)
        {
            // Formulas lie far apart in memory. This loop fetches a batch side by side, where writing would wait for each in turn.
            var batch = formulas.AsSpan(first, Math.Min(Batch, formulas.Length - first));
            for (var i = 0; i < batch.Length; i++)
                isEmpty[i] = batch[i].IsEmpty;
            foreach (var formula in batch)
                Write(ref writer, formula);
        }
    }

    public static Formula Read(ref MessagePackReader reader)
    {
        AtomCount[] scratch = [];
        return Read(ref reader, ref scratch);
    }

    public static Formula[] ReadAll(ref MessagePackReader reader)
    {
        AtomCount[] scratch = [];
        var formulas = new Formula[reader.ReadArrayHeader()];
        for (var f = 0; f < formulas.Length; f++)
            formulas[f] = Read(ref reader, ref scratch);
        return formulas;
    }

    private static Formula Read(ref MessagePackReader reader, ref AtomCount[] scratch)
    {
        var elements = reader.ReadArrayHeader() / 2;
        if (scratch.Length < elements)
            scratch = new AtomCount[elements];
        for (var i = 0; i < elements; i++)
            scratch[i] = new AtomCount(PeriodicTable.OfHillRank(reader.ReadInt32()), reader.ReadInt32());
        return Formula.Of(scratch.AsSpan(0, elements));
    }
}
