using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Databases;

/// <param name="Hash">Rounded to what <see cref="BucketSort"/> takes.</param>
internal readonly record struct IdUse(double Hash, int Compound, int Line);

/// <summary>
/// Finds an id that stands for two formulas. It sorts hashes at the end, since a table of a million ids would miss the cache.
/// </summary>
internal sealed class IdCheck(string path)
{
    private readonly List<IdUse> uses = [];

    public IdUse[] Uses => [.. uses];

    public void Add(string id, int compound, int line) =>
        uses.Add(new IdUse(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(id.AsSpan())), compound, line));

    public void Append(IdUse[] later, int compoundsBefore, int linesBefore)
    {
        foreach (var (hash, compound, line) in later)
            uses.Add(new IdUse(hash, compoundsBefore + compound, linesBefore + line));
    }

    /// <summary>Names the first line that repeats an id for another formula.</summary>
    public void RequireOneFormulaEach(CompoundTable compounds)
    {
        double[] hashes = [.. uses.Select(use => use.Hash)];
        var order = BucketSort.Order(hashes);
        var clash = (Use: int.MaxValue, First: 0);
        for (int next = 1, first = 0; next < order.Length; next++)
        {
            if (hashes[order[next]] != hashes[order[first]])
                first = next;
            else if (order[next] < clash.Use && Clash(compounds[uses[order[first]].Compound], compounds[uses[order[next]].Compound]))
                clash = (order[next], order[first]);
        }

        if (clash.Use == int.MaxValue)
            return;
        throw InputException.At(
            path,
            uses[clash.Use].Line,
            $"the id {InputException.Quote(compounds[uses[clash.Use].Compound].Id)} is already used on line {uses[clash.First].Line}, "
                + "for another formula. Make the ids unique, or number the rows with --db-id-column none."
        );
    }

    private static bool Clash(Compound first, Compound later) => first.Id == later.Id && !first.Formula.Equals(later.Formula);
}
