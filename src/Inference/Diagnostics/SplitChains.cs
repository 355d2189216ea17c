namespace Ionweave.Inference.Diagnostics;

/// <summary>Chains that have been cut in halves, each half counting as a chain.</summary>
internal interface ISplitChains
{
    int Count { get; }

    int Length { get; }

    double Mean(int chain);

    /// <summary>With <see cref="Length"/> as the divisor.</summary>
    double Autocovariance(int chain, int lag);
}

/// <summary>R-hat and effective sample size of split chains, after Vehtari et al. 2021, Bayesian Analysis 16(2), section 3.</summary>
internal static class SplitChains
{
    /// <summary>NaN when every draw is the same; infinite when chains hold different constants.</summary>
    public static double RHat(ISplitChains chains)
    {
        var (within, pooled) = Variances(chains);
        return Math.Sqrt(pooled / within);
    }

    /// <summary>
    /// Sums autocorrelations in pairs while they stay positive and falling (Geyer 1992). NaN when every draw is the same.
    /// </summary>
    public static double EffectiveSize(ISplitChains chains)
    {
        var (within, pooled) = Variances(chains);
        if (!(pooled > 0))
            return double.NaN;

        double sum = 0;
        double ceiling = double.MaxValue;
        double even = 1;
        double odd = Correlation(1);
        var lag = 0;
        while (lag < chains.Length - 5 && even + odd > 0)
        {
            ceiling = Math.Min(ceiling, even + odd);
            sum += ceiling;
            lag += 2;
            even = Correlation(lag);
            odd = Correlation(lag + 1);
        }

        double draws = chains.Count * chains.Length;
        var remainder = even > 0 || even + odd >= 0 ? even : 0;
        return draws / Math.Max((2 * sum) - 1 + remainder, 1 / Math.Log10(draws));

        double Correlation(int lag) => 1 - ((within - MeanAutocovariance(chains, lag)) / pooled);
    }

    /// <summary>From lag 0, as the effective size sums them: differences between the chains count as correlation.</summary>
    public static double[] Autocorrelations(ISplitChains chains, int maxLag)
    {
        var (within, pooled) = Variances(chains);
        return
        [
            1,
            .. Enumerable
                .Range(1, Math.Min(maxLag, chains.Length / 2))
                .Select(lag => 1 - ((within - MeanAutocovariance(chains, lag)) / pooled)),
        ];
    }

    private static (double Within, double Pooled) Variances(ISplitChains chains)
    {
        double mean = 0;
        double between = 0;
        for (var c = 0; c < chains.Count; c++)
            mean += chains.Mean(c);
        mean /= chains.Count;
        for (var c = 0; c < chains.Count; c++)
            between += (chains.Mean(c) - mean) * (chains.Mean(c) - mean) / (chains.Count - 1);
        var biasedWithin = MeanAutocovariance(chains, 0);
        return (biasedWithin * chains.Length / (chains.Length - 1), biasedWithin + between);
    }

    private static double MeanAutocovariance(ISplitChains chains, int lag)
    {
        var sum = 0.0;
        for (var c = 0; c < chains.Count; c++)
            sum += chains.Autocovariance(c, lag);
        return sum / chains.Count;
    }
}
