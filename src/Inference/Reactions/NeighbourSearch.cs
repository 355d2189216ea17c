using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>
/// Looks a formula's neighbours up when they are first asked for. Of a large database, the joint model asks only for the few formulas that
/// it has found.
/// </summary>
/// <param name="formulas">By ascending mass.</param>
/// <param name="gains">All different. Each also stands for its loss.</param>
internal sealed class NeighbourSearch(FormulaTable formulas, Formula[] gains) : INeighbours
{
    private readonly FormulaKey[] changes = [.. gains.Concat(gains.Select(gain => gain * -1)).Select(FormulaKey.Of)];
    private readonly int[]?[] found = new int[]?[formulas.Count];

    public int FormulaCount => formulas.Count;

    public ReadOnlySpan<int> this[int formula] => found[formula] ??= Find(formula);

    public Connections ListAll()
    {
        var all = Arrays.InParallel(formulas.Count, Find);
        int[] starts = [0, .. all.Select(neighbours => neighbours.Length)];
        Arrays.Accumulate(starts);
        return new Connections(starts, Arrays.Join(all, neighbours => neighbours));
    }

    private int[] Find(int formula)
    {
        var keys = FormulaKeys.Of(formulas);
        var neighbours = new List<int>();
        foreach (var change in changes)
        {
            if (keys.ProductOf(formula, change) is >= 0 and var neighbour)
                neighbours.Add(neighbour);
        }

        neighbours.Sort();
        return [.. neighbours];
    }
}
