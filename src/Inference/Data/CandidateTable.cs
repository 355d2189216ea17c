using System.Buffers;
using System.Collections;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>
/// A database's compounds by formula, sorted by mass so that nothing downstream depends on their order. A candidate is put together when
/// it is first asked for, which most of a large database's never are.
/// </summary>
internal sealed class CandidateTable : IReadOnlyList<Candidate>
{
    private readonly CompoundTable compounds;

    // The compounds' rows, candidate by candidate, and where each candidate's begin.
    private readonly int[] rows;
    private readonly int[] starts;
    private readonly Candidate?[] kept;

    public CandidateTable(CompoundTable compounds)
    {
        this.compounds = compounds;
        double[] masses = [.. compounds.Masses];
        rows = Arrays.SortOrder(masses);
        masses = masses.At(rows);
        var firsts = new List<int>(rows.Length + 1);
        var packed = new ArrayBufferWriter<byte>();
        for (var i = 0; i < rows.Length; i++)
        {
            if (i > 0 && masses[i] == masses[i - 1] && HasFormulaOfLast(i))
                continue;
            if (i == 0 || masses[i] != masses[i - 1])
                SortIsobars(masses, i);
            firsts.Add(i);
            packed.Write(compounds.PackedFormulaOf(rows[i]));
        }

        Formulas = new FormulaTable(packed.WrittenSpan.ToArray()) { Masses = masses.At([.. firsts]) };
        starts = [.. firsts, rows.Length];
        kept = new Candidate?[Count];
    }

    public int Count => starts.Length - 1;

    public FormulaTable Formulas { get; }

    /// <summary>Those that have a compound with a time, a prior or descriptors, among a few others.</summary>
    public IEnumerable<Candidate> Detailed
    {
        get
        {
            var isDetailed = new bool[rows.Length];
            foreach (var row in compounds.DetailedRows)
                isDetailed[row] = true;
            return Enumerable.Range(0, isDetailed.Contains(true) ? Count : 0).Where(HasOne).Select(candidate => this[candidate]);

            bool HasOne(int candidate) => isDetailed.At(RowsOf(candidate)).Contains(true);
        }
    }

    public Candidate this[int index] => kept[index] ??= Gather(index);

    public static CandidateTable Of(IEnumerable<Compound> compounds) => new(compounds as CompoundTable ?? CompoundTable.Of(compounds));

    public int CompoundCount(int candidate) => RowsOf(candidate).Length;

    /// <summary>Keeps none that it has to put together.</summary>
    public IEnumerator<Candidate> GetEnumerator()
    {
        for (var index = 0; index < Count; index++)
            yield return kept[index] ?? Gather(index);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private ReadOnlySpan<int> RowsOf(int candidate) => rows.AsSpan(starts[candidate]..starts[candidate + 1]);

    private Candidate Gather(int index) => Candidate.Of(Array.ConvertAll(RowsOf(index).ToArray(), row => compounds[row]));

    private bool HasFormulaOfLast(int i) => compounds.PackedFormulaOf(rows[i]).SequenceEqual(compounds.PackedFormulaOf(rows[i - 1]));

    /// <summary>Different formulas of exactly one mass are rare, but a label makes them: [12C] weighs what C does.</summary>
    private void SortIsobars(double[] masses, int first)
    {
        var end = first + 1;
        var isMixed = false;
        for (; end < rows.Length && masses[end] == masses[first]; end++)
            isMixed |= !HasFormulaOfLast(end);
        if (isMixed)
            rows[first..end].OrderBy(row => compounds[row].Formula.ToString(), StringComparer.Ordinal).ToArray().CopyTo(rows, first);
    }
}
