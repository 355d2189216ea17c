using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>
/// Looks a formula's neighbours up when they are first asked for. Of a large database, the joint model asks only for the few formulas that
/// it has found.
/// </summary>
/// <param name="formulas">By ascending mass.</param>
/// <param name="gains">All different. Each also stands for its loss.</param>
internal sealed class NeighbourSearch(FormulaTable formulas, Formula[] gains) : INeighbours
{
    private const int FormulasPerTask = 2000;

    private readonly FormulaKey[] changes = [.. gains.Concat(gains.Select(gain => gain * -1)).Select(FormulaKey.Of)];
    private readonly int[]?[] found = new int[]?[formulas.Count];

    public int FormulaCount => formulas.Count;

    public ReadOnlySpan<int> this[int formula] => found[formula] ??= Find(formula);

    /// <summary>Looks up in tasks what will soon be asked for, if that is much.</summary>
    /// <param name="wanted">All different.</param>
    public async Task PrepareAsync(IEnumerable<int> wanted, ITaskRunner runner, int round)
    {
        var parts = wanted.Where(formula => found[formula] is null).Chunk(FormulasPerTask).ToArray();
        if (parts.Length < 2)
            return;
        var work = parts.Select(
            (part, p) =>
                new Work<FormulaTable, NeighbourLists>(
                    new TaskId("neighbours", round, p),
                    part.Length,
                    formulas,
                    new FindNeighbours(changes, part)
                )
        );
        foreach (var (part, (counts, neighbours)) in parts.Zip(await runner.RunAsync("neighbours", work)))
        {
            for (int i = 0, start = 0; i < part.Length; start += counts[i++])
                found[part[i]] = neighbours[start..(start + counts[i])];
        }
    }

    public Connections ListAll()
    {
        var all = Arrays.InParallel(formulas.Count, Find);
        int[] starts = [0, .. all.Select(neighbours => neighbours.Length)];
        Arrays.Accumulate(starts);
        return new Connections(starts, Arrays.Join(all, neighbours => neighbours));
    }

    private int[] Find(int formula) => FormulaKeys.Of(formulas).ProductsOf(formula, changes);
}
