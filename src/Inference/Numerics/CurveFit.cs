namespace Ionweave.Inference.Numerics;

/// <summary>A measured error, with the log intensity that it was seen at and the probability that it is real.</summary>
internal readonly record struct Residual(GridPoint Level, double Value, double Weight);

/// <summary>Robust fits of curves over intensity. Knots with few observations lean on their neighbours and on the prior curve.</summary>
internal static class CurveFit
{
    private const int Iterations = 4;
    private const double PriorObservations = 4;

    /// <summary>The scale of a Student-t law around 0, by the reweighting of Kent, Tyler and Vardi (1994).</summary>
    public static double[] Spread(IReadOnlyList<Residual> residuals, double[] current, double[] prior, double floor)
    {
        var spread = current;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            double[] squares = new double[prior.Length];
            double[] weights = new double[prior.Length];
            double relativeSquares = PriorObservations;
            double totalWeight = PriorObservations;
            foreach (var (level, value, probability) in residuals)
            {
                var weight = probability * StudentT.FitWeight(value, level.Read(spread));
                level.Add(squares, weight * value * value);
                level.Add(weights, weight);
                relativeSquares += weight * Math.Pow(value / level.Read(prior), 2);
                totalWeight += weight;
            }

            // The prior curve gives the shape, and all observations together its height.
            var expected = Array.ConvertAll(prior, scale => scale * scale * relativeSquares / totalWeight);
            spread = Array.ConvertAll(Ratio(squares, weights, expected, PriorObservations), variance =>
                Math.Max(floor, Math.Sqrt(variance))
            );
        }

        return spread;
    }

    /// <summary>The centre of a Student-t law of given scale, with 0 as its prior.</summary>
    public static double[] Centre(IReadOnlyList<Residual> residuals, double[] current, double[] spread)
    {
        double[] sums = new double[current.Length];
        double[] weights = new double[current.Length];
        foreach (var (level, value, probability) in residuals)
        {
            var weight = probability * StudentT.FitWeight(value - level.Read(current), level.Read(spread));
            level.Add(sums, weight * value);
            level.Add(weights, weight);
        }

        return Ratio(sums, weights, new double[current.Length], PriorObservations);
    }

    /// <summary>Hits over trials at each knot, where the prior counts as so many trials.</summary>
    public static double[] Ratio(double[] hits, double[] trials, double[] prior, double priorTrials)
    {
        var ratio = new double[prior.Length];
        for (var i = 0; i < ratio.Length; i++)
            ratio[i] = (Around(hits, i) + (priorTrials * prior[i])) / (Around(trials, i) + priorTrials);
        return ratio;

        // A neighbour counts for a few trials at most: enough to guide a sparse knot, too few to bend a full one.
        double Around(double[] values, int i) => values[i] + Borrowed(values, i - 1) + Borrowed(values, i + 1);
        double Borrowed(double[] values, int i) =>
            i < 0 || i >= values.Length ? 0 : values[i] * priorTrials / (trials[i] + (2 * priorTrials));
    }
}
