using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using MathNet.Numerics.Distributions;

namespace Ionweave.Inference.Diagnostics;

/// <summary>
/// Diagnostics of one real quantity over several chains of equal length (Vehtari et al. 2021).
/// Each is NaN when all draws are the same.
/// </summary>
internal sealed class RealDraws : ISplitChains
{
    private readonly double[] draws;
    private readonly double[] means;

    public RealDraws(IReadOnlyList<double[]> chains)
        : this(Halves(chains), 2 * chains.Count) { }

    private RealDraws(double[] draws, int count)
    {
        this.draws = draws;
        Count = count;
        Length = draws.Length / count;
        means = new double[count];
        for (var c = 0; c < count; c++)
        {
            // Summed around the first draw, so that a constant chain has exactly no variance.
            var first = draws[c * Length];
            foreach (var draw in draws.AsSpan(c * Length, Length))
                means[c] += draw - first;
            means[c] = first + (means[c] / Length);
        }
    }

    public int Count { get; }

    public int Length { get; }

    private bool IsConstant => !draws.AsSpan().ContainsAnyExcept(draws[0]);

    /// <summary>The larger of the rank-normalised R-hats of the draws and of their distances from the median.</summary>
    public double RHat()
    {
        var median = draws.Sorted().Quantile(0.5);
        var bulk = RankNormalised().BasicRHat();
        var tails = Map(draw => Math.Abs(draw - median)).RankNormalised().BasicRHat();
        return tails > bulk ? tails : bulk;
    }

    public double BasicRHat() => IsConstant ? double.NaN : SplitChains.RHat(this);

    public double BulkEss() => RankNormalised().MeanEss();

    public double MeanEss() => IsConstant ? double.NaN : SplitChains.EffectiveSize(this);

    /// <summary>The smaller ESS of the 5% and 95% quantiles.</summary>
    public double TailEss()
    {
        var sorted = draws.Sorted();
        return Math.Min(EssBelow(sorted.Quantile(0.05)), EssBelow(sorted.Quantile(0.95)));

        double EssBelow(double limit) => Map(draw => draw <= limit ? 1 : 0).MeanEss();
    }

    public double MeanMcse() => McseOf(MeanEss());

    /// <summary>With the ESS and MCSE of the mean.</summary>
    public Precision Diagnose(double maxMcse)
    {
        if (IsConstant)
            return Precision.Exact;
        var rHat = RHat();
        var ess = MeanEss();
        var mcse = McseOf(ess);
        return new Precision(rHat, ess, mcse, rHat <= Precision.MaxRHat && mcse <= maxMcse);
    }

    public double Mean(int chain) => means[chain];

    public double Autocovariance(int chain, int lag)
    {
        var series = draws.AsSpan(chain * Length, Length);
        double sum = 0;
        double mean = means[chain];
        for (var i = lag; i < series.Length; i++)
            sum += (series[i] - mean) * (series[i - lag] - mean);
        return sum / Length;
    }

    private static double[] Halves(IReadOnlyList<double[]> chains)
    {
        var half = chains[0].Length / 2;
        var draws = new double[2 * half * chains.Count];
        for (var c = 0; c < chains.Count; c++)
        {
            chains[c].AsSpan(0, half).CopyTo(draws.AsSpan(2 * c * half));
            chains[c].AsSpan(^half).CopyTo(draws.AsSpan(((2 * c) + 1) * half));
        }

        return draws;
    }

    private double McseOf(double ess)
    {
        var mean = means.Average();
        return Math.Sqrt(draws.Sum(draw => (draw - mean) * (draw - mean)) / (draws.Length - 1) / ess);
    }

    private RealDraws Map(Converter<double, double> transform) => new(Array.ConvertAll(draws, transform), Count);

    /// <summary>Normal scores of the pooled ranks, ties averaged, with Blom's offset.</summary>
    private RealDraws RankNormalised()
    {
        var values = draws.Sorted();
        var scores = new double[values.Length];
        var distinct = 0;
        for (int start = 0, end; start < values.Length; start = end)
        {
            end = start + 1;
            while (end < values.Length && values[end] == values[start])
                end++;
            scores[distinct] = Normal.InvCDF(0, 1, (((start + 1 + end) / 2.0) - 0.375) / (draws.Length + 0.25));
            values[distinct++] = values[start];
        }

        Array.Resize(ref values, distinct);
        return Map(draw => scores[values.LowerBound(draw)]);
    }
}
