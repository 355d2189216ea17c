using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Benchmarks;

/// <summary>The precision-recall and ROC curves of one annotation, in which each formula counts as often as a resample holds it.</summary>
/// <param name="Precision">Of features, at each of <see cref="Thresholds"/>; NaN where nothing is called.</param>
/// <param name="Tpr">Of compounds, at each of <see cref="FalsePositiveRates"/>.</param>
internal sealed record Curves(double[] Precision, double[] Recall, double[] F1, double[] Tpr)
{
    /// <summary>A feature is called if its support is above the threshold.</summary>
    public static readonly double[] Thresholds = [0, 0.01, .. Enumerable.Range(1, 19).Select(step => step / 20.0), 0.99];

    public static readonly double[] FalsePositiveRates =
    [
        1e-5,
        3e-5,
        1e-4,
        3e-4,
        0.001,
        0.002,
        0.005,
        0.01,
        0.02,
        0.03,
        0.05,
        0.075,
        0.1,
        0.15,
        0.2,
        0.3,
        0.5,
        1,
    ];

    public static Curves Of(Verdicts verdicts, Func<long, int> copies)
    {
        var right = Above(verdicts.Right, copies);
        var wrong = Above(verdicts.Wrong, copies);
        var wanted = verdicts.Right.Sum(feature => (double)copies(feature.Formula));
        return new Curves(
            [.. right.Zip(wrong, (hits, misses) => hits / (hits + misses))],
            Array.ConvertAll(right, hits => hits / wanted),
            [.. right.Zip(wrong, (hits, misses) => 2 * hits / (hits + misses + wanted))],
            TruePositiveRates(verdicts, copies)
        );
    }

    private static double[] Above(FeatureVerdict[] features, Func<long, int> copies)
    {
        var counts = new double[Thresholds.Length];
        foreach (var feature in features)
        {
            if (Thresholds.LowerBound(feature.Support) is > 0 and var passed)
                counts[passed - 1] += copies(feature.Formula);
        }

        for (var i = counts.Length - 2; i >= 0; i--)
            counts[i] += counts[i + 1];
        return counts;
    }

    /// <summary>The curve runs straight through tied formulas, and a probability of 0 is never a call.</summary>
    private static double[] TruePositiveRates(Verdicts verdicts, Func<long, int> copies)
    {
        var compounds = verdicts.Compounds;
        var found = new List<double>();
        double present = 0;
        double decoys = 0;

        // Past the last present formula the curve is flat, and that is where most of a million decoys lie.
        var last = Array.FindLastIndex(compounds, compound => compound.IsPresent && compound.Probability > 0);
        for (int start = 0, end; start <= last; start = end)
        {
            double tiedPresent = 0;
            double tiedDecoys = 0;
            for (end = start; end < compounds.Length && compounds[end].Probability == compounds[start].Probability; end++)
                (compounds[end].IsPresent ? ref tiedPresent : ref tiedDecoys) += copies(compounds[end].Formula);
            while (
                found.Count < FalsePositiveRates.Length
                && FalsePositiveRates[found.Count] * verdicts.Decoys is var allowed
                && decoys + tiedDecoys > allowed
            )
            {
                found.Add(present + (tiedPresent * (allowed - decoys) / tiedDecoys));
            }
            present += tiedPresent;
            decoys += tiedDecoys;
        }

        var all = compounds.Where(compound => compound.IsPresent).Sum(compound => copies(compound.Formula));
        return [.. found.Concat(Enumerable.Repeat(present, FalsePositiveRates.Length - found.Count)).Select(count => count / all)];
    }
}
