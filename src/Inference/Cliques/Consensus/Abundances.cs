using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Consensus;

/// <summary>
/// How each peak's height varies over the runs. Compounds that elute together share a clique in every run, so no vote parts them;
/// but the ions of one compound rise and fall together, and those of two need not.
/// </summary>
/// <param name="Levels">By peak and then run: the log height in steps, about the peak's mean and without the run's own loading.</param>
internal sealed record Abundances(int RunCount, sbyte[] Levels)
{
    private const sbyte Absent = sbyte.MinValue;
    private const double StepsPerLog = 16;
    private const int MinRuns = 3;

    // A coefficient of variation of 20%, the usual limit for technical precision. Variation below it says nothing.
    private const double NoiseVariance = 0.04;

    // The share of a compound's ions that go their own way, as a salt adduct may with the matrix. It bounds the evidence.
    private const double StrayShare = 0.1;
    private const double MaxCorrelation = 0.9;

    public static Abundances Of(RunShapes[] runs)
    {
        var peakCount = runs[0].RowOfPeak.Length;
        var logs = new float[runs.Length][];
        Parallel.For(0, runs.Length, run =>
            logs[run] = [.. Enumerable.Range(0, peakCount).Select(peak => MathF.Log(runs[run].HeightOf(peak)))]
        );
        var sums = new double[peakCount];
        var counts = new int[peakCount];
        foreach (var run in logs)
        {
            for (var peak = 0; peak < peakCount; peak++)
            {
                sums[peak] += float.IsFinite(run[peak]) ? run[peak] : 0;
                counts[peak] += float.IsFinite(run[peak]) ? 1 : 0;
            }
        }

        var levels = new sbyte[checked(peakCount * runs.Length)];
        Parallel.For(0, runs.Length, run =>
        {
            double[] deviations = [.. logs[run].Select((log, peak) => log - (sums[peak] / counts[peak]))];
            var loading = deviations.MeanOfKnown();
            for (var peak = 0; peak < peakCount; peak++)
            {
                var steps = Math.Round(StepsPerLog * (deviations[peak] - loading));
                levels[(peak * runs.Length) + run] = double.IsFinite(steps)
                    ? (sbyte)Math.Clamp(steps, -sbyte.MaxValue, sbyte.MaxValue)
                    : Absent;
            }
        });
        return new Abundances(runs.Length, levels);
    }

    public Abundances Select(int[] peaks) => new(RunCount, Levels.RowsAt(peaks, RunCount));

    /// <summary>
    /// How much likelier their correlation r over n runs is for one compound than for two. For one, the true correlation ρ is what
    /// noise leaves of 1, and the density of r is then about (1 - ρ²)^((n - 1) / 2) / (1 - ρr)^(n - 3/2) times that for ρ = 0.
    /// </summary>
    public double LikelihoodRatio(int first, int second)
    {
        var a = Of(first);
        var b = Of(second);
        var n = 0;
        var sumA = 0L;
        var sumB = 0L;
        var squaresA = 0L;
        var squaresB = 0L;
        var products = 0L;
        for (var run = 0; run < a.Length; run++)
        {
            if (a[run] == Absent || b[run] == Absent)
                continue;
            n++;
            sumA += a[run];
            sumB += b[run];
            squaresA += a[run] * a[run];
            squaresB += b[run] * b[run];
            products += a[run] * b[run];
        }

        var scale = StepsPerLog * StepsPerLog * n * (n - 1);
        var varianceA = ((n * squaresA) - (sumA * sumA)) / scale;
        var varianceB = ((n * squaresB) - (sumB * sumB)) / scale;
        if (n < MinRuns || Math.Min(varianceA, varianceB) <= NoiseVariance)
            return 1;
        var r = ((n * products) - (sumA * sumB)) / scale / Math.Sqrt(varianceA * varianceB);
        var rho = MaxCorrelation * Math.Sqrt((1 - (NoiseVariance / varianceA)) * (1 - (NoiseVariance / varianceB)));
        var ratio = Math.Exp(((n - 1) / 2.0 * Math.Log(1 - (rho * rho))) - ((n - 1.5) * Math.Log(1 - (rho * r))));
        return Math.Min(1 / StrayShare, StrayShare + ((1 - StrayShare) * ratio));
    }

    private ReadOnlySpan<sbyte> Of(int peak) => Levels.AsSpan(peak * RunCount, RunCount);
}
