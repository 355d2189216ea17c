using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>Looks up the neighbours of some formulas of the database.</summary>
/// <param name="Changes">Each gain and each loss.</param>
internal sealed record FindNeighbours(FormulaKey[] Changes, int[] Formulas) : ITask<FormulaTable, NeighbourLists>
{
    public NeighbourLists Run(FormulaTable input, CancellationToken cancellation)
    {
        var keys = FormulaKeys.Of(input);
        var lists = Array.ConvertAll(Formulas, formula => keys.ProductsOf(formula, Changes));
        return new NeighbourLists(Array.ConvertAll(lists, list => list.Length), Arrays.Join(lists, list => list));
    }
}

/// <param name="Neighbours">Those of one formula after another.</param>
internal sealed record NeighbourLists(int[] Counts, int[] Neighbours);
