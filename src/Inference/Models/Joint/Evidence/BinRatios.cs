using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>For some measure of a pair of peaks, how much likelier each of its bins is for related peaks than by chance.</summary>
/// <param name="Chance">The share of unrelated co-eluting pairs in each bin.</param>
/// <param name="Strata">Of each bin. Bins are compared within their stratum, so that the strata themselves are no evidence.</param>
/// <param name="Ratios">For each <see cref="LinkKind"/> and bin.</param>
internal sealed record BinRatios(double[] Chance, int[] Strata, double[][] Ratios)
{
    /// <summary>Ratios that follow <paramref name="logRatio"/>, and average 1 over unrelated pairs.</summary>
    public static BinRatios Start(double[] chance, Func<int, double> logRatio, Func<int, int> stratum) =>
        new BinRatios(chance, [.. Enumerable.Range(0, chance.Length).Select(stratum)], []).From(_ =>
            [.. chance.Select((share, bin) => share * Math.Exp(logRatio(bin)))]
        );

    /// <summary>Takes these ratios as the prior.</summary>
    public BinRatios Fit(Statistics seen, Func<Link, int> bin) =>
        From(kind =>
        {
            var counts = Ratios[(int)kind].Zip(Chance, (ratio, share) => Tuning.Learning.PriorLinks * ratio * share).ToArray();
            foreach (var link in seen.LinksOf(kind))
                counts[bin(link)] += link.Probability;
            return counts;
        });

    private BinRatios From(Func<LinkKind, double[]> related) =>
        this with
        {
            Ratios = Array.ConvertAll(Enum.GetValues<LinkKind>(), kind =>
                Shares(related(kind)).Zip(Shares(Chance), (a, b) => a / b).ToArray()
            ),
        };

    private IEnumerable<double> Shares(double[] counts) =>
        counts.Select((count, bin) => count / counts.Where((_, other) => Strata[other] == Strata[bin]).Sum());
}
