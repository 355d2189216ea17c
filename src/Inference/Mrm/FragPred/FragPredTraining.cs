using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.FragPred;

/// <summary>One product's weights that are not 0, by their place among the <see cref="Descriptors"/>.</summary>
internal sealed record Regression(int[] Columns, float[] Weights, float Intercept);

/// <summary>FragPred (Nikolskiy, Siuzdak and Patti 2015): a class-weighted L1 logistic regression for each common product.</summary>
internal static class FragPredTraining
{
    /// <summary>The similarities of all pairs are held in memory: 400 MB at this size.</summary>
    public const int MaxIons = 10_000;
    public const int Folds = 3;

    /// <summary>The values of C to try, in rising order. A larger one regularises less.</summary>
    public static readonly double[] Costs = [0.1, 0.3, 1, 3];

    private static readonly PerLibrary<DesignMatrix> Matrices = new(Describe);

    /// <param name="undoClassWeights">
    /// Whether to shift the odds back to the library's own, so that they can be read as probabilities.
    /// </param>
    public static Regression Fit(IonLibrary library, Product product, double cost, bool undoClassWeights)
    {
        var shown = Array.ConvertAll(library.Ions, ion => ion.Shows(product));
        var solver = new L1Logistic(Matrices.For(library), Array.ConvertAll(shown, label => label is true));
        solver.Solve(RowCosts(shown, cost));
        int[] used = [.. Enumerable.Range(0, solver.Weights.Length).Where(column => solver.Weights[column] != 0)];
        return new Regression(
            used,
            Array.ConvertAll(used, column => solver.Weights[column]),
            solver.Intercept + (undoClassWeights ? MathF.Log(Odds(shown)) : 0)
        );
    }

    /// <summary>For each of <see cref="Costs"/>, the mean AUC over the folds; NaN if no fold holds both classes.</summary>
    public static double[] CrossValidate(IonLibrary library, Product product, long seed, CancellationToken cancellation)
    {
        var shown = Array.ConvertAll(library.Ions, ion => ion.Shows(product));
        var random = new RandomStream(seed, (int)product.Polarity, (int)product.Band, (int)product.Kind, product.Mass);
        var shuffled = Enumerable.Range(0, shown.Length).OrderBy(row => (shown[row], random.NextDouble())).ToArray();
        var aucs = Array.ConvertAll(Costs, _ => new List<double>());
        for (var fold = 0; fold < Folds; fold++)
        {
            var heldOut = shuffled.Where((row, place) => place % Folds == fold && shown[row] is not null).ToArray();
            bool?[] training = [.. shown];
            Array.ForEach(heldOut, row => training[row] = null);
            var solver = new L1Logistic(Matrices.For(library), Array.ConvertAll(shown, label => label is true));
            for (var c = 0; c < Costs.Length; c++)
            {
                cancellation.ThrowIfCancellationRequested();
                solver.Solve(RowCosts(training, Costs[c]));
                aucs[c].Add(Auc.Of(heldOut.Select(row => new Outcome(solver.Logits[row], shown[row] is true))));
            }
        }

        return Array.ConvertAll(aucs, Arrays.MeanOfKnown);
    }

    /// <summary>Both classes weigh the same in all, and a row that was not measured weighs nothing.</summary>
    public static float[] RowCosts(bool?[] shown, double cost)
    {
        var odds = Odds(shown);
        return Array.ConvertAll(shown, label => label is { } isShown ? (float)cost * (isShown ? 1 : odds) : 0);
    }

    public static DesignMatrix Describe(IonLibrary library)
    {
        var structures = library.Structures();
        var rowsOfBit = Enumerable.Range(0, Descriptors.BitCount).Select(_ => new List<int>()).ToArray();
        var similarities = Array.ConvertAll(structures, _ => new float[Lanes.Padded(structures.Length)]);
        for (var row = 0; row < structures.Length; row++)
        {
            foreach (var bit in Descriptors.BitsOf(structures[row].Molecule))
                rowsOfBit[bit].Add(row);
            Descriptors.FillSimilarities(library, structures[row].Molecule, similarities[row]);
        }

        return new DesignMatrix(structures.Length, Array.ConvertAll(rowsOfBit, rows => rows.ToArray()), similarities);
    }

    private static float Odds(bool?[] shown) =>
        (float)shown.Count(label => label is true) / Math.Max(1, shown.Count(label => label is false));
}

/// <param name="ValidationAucs">For each of <see cref="FragPredTraining.Costs"/>.</param>
internal sealed record Regularisation(double Cost, double[] ValidationAucs);
