namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>How alike two peaks are, in bins: their correlation across samples, and the cosine of their elution profiles.</summary>
/// <param name="Cell">The two bins as one number. Without peak shapes it is the bin of correlation.</param>
internal readonly record struct Likeness(int Cell)
{
    public int CorrelationBin => Cell % SampleProfiles.BinCount;

    /// <summary>0 where either peak has no profile.</summary>
    public int ShapeBin => Cell / SampleProfiles.BinCount;

    public static Likeness Of(int correlationBin, int shapeBin) => new(correlationBin + (shapeBin * SampleProfiles.BinCount));
}

/// <summary>The share of unrelated co-eluting pairs in each bin of <see cref="Likeness"/>.</summary>
internal sealed record ChanceLikeness(double[] Correlations, double[] Shapes);

/// <summary>How much likelier each bin is for related pairs than by chance.</summary>
internal static class LikenessRatios
{
    /// <param name="stratum">Bins are compared within their stratum, so that the strata themselves are no evidence.</param>
    public static double[] Of(double[] related, double[] chance, Func<int, int> stratum)
    {
        double[] relatedTotals = new double[related.Length];
        double[] chanceTotals = new double[related.Length];
        for (var bin = 0; bin < related.Length; bin++)
        {
            relatedTotals[stratum(bin)] += related[bin];
            chanceTotals[stratum(bin)] += chance[bin];
        }

        return [.. related.Select((count, bin) => count / relatedTotals[stratum(bin)] / (chance[bin] / chanceTotals[stratum(bin)]))];
    }
}
