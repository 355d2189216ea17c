using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Inference.Mrm.Evaluation;

/// <summary>
/// The conventional rule that the FragPred paper compares with: a product is expected of the structures that hold its
/// substructure. The paper takes that from MetFrag's annotations; here it is the piece that most often explains the product's
/// mass in the training library.
/// </summary>
internal static class SubstructureBaseline
{
    private const int MaxHydrogenShift = 2;

    /// <summary>
    /// The rule's AUC on the measured ions, for each of the training library's common products. NaN where no piece explains it.
    /// </summary>
    public static double[] Score(IonLibrary training, IonLibrary measured) =>
        [
            .. Learn(training)
                .Zip(training.Common, (piece, common) =>
                    piece is null
                        ? double.NaN
                        : Auc.Of(
                            from entry in measured.Ions.Zip(measured.Structures())
                            let shown = entry.First.Shows(common.Product)
                            where shown is not null
                            select new Outcome(piece.IsIn(entry.Second.Molecule) ? 1 : 0, shown is true)
                        )
                ),
        ];

    private static Substructure?[] Learn(IonLibrary library)
    {
        var votes = Array.ConvertAll(library.Common, _ => new OrderedDictionary<ulong, (double Weight, Molecule Molecule, Side Side)>());
        foreach (var (ion, structure) in library.Ions.Zip(library.Structures()))
        {
            var sides = Cleavages.Of(structure.Molecule).DistinctBy(side => side.Identity).ToLookup(side => side.Mass);
            for (var p = 0; p < votes.Length; p++)
            {
                var product = library.Common[p].Product;
                if (ion.Shows(product) is not true)
                    continue;
                for (var shift = -MaxHydrogenShift; shift <= MaxHydrogenShift; shift++)
                {
                    foreach (var side in sides[product.Mass + shift])
                    {
                        // As in MetFrag, an explanation counts less the more bonds it breaks and the more hydrogens it moves.
                        var weight = (side.Second is null ? 1 : 0.5) / Math.Max(1, Math.Abs(shift));
                        votes[p][side.Identity] = (votes[p].GetValueOrDefault(side.Identity).Weight + weight, structure.Molecule, side);
                    }
                }
            }
        }

        return Array.ConvertAll(votes, pieces =>
            pieces.Count > 0 && pieces.Values.MaxBy(piece => piece.Weight) is var best
                ? new Substructure(best.Molecule.Subgraph(best.Side.Holds))
                : null
        );
    }
}
