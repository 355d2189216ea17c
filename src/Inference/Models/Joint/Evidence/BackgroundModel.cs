using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>What peaks are, by intensity, where no listed formula explains them.</summary>
/// <param name="IntensityDensity">Of all peaks.</param>
/// <param name="Detection">Of any peak, in a table that has too few isotopologues to learn it from.</param>
/// <param name="Share">Of the peaks that is background.</param>
/// <param name="UnknownShare">Of the peaks that anchors an unknown compound.</param>
/// <param name="DifferenceRates">For each <see cref="IonDifference"/>, how often a peak has a weaker one at that distance.</param>
/// <param name="LatticeWeight">Listed formulas gain by their neighbours, and unknown ones lie on the same lattice: by this much.</param>
internal sealed record BackgroundModel(
    double[] IntensityDensity,
    double[] Detection,
    double[] Share,
    double[] UnknownShare,
    double[] DifferenceRates,
    double LatticeWeight = 0
) : IDescribed
{
    public static BackgroundModel Start(Study study, IntensityScale scale, IonEvidence ions)
    {
        var grid = scale.Grid;
        var start = Tuning.Start;
        return new BackgroundModel(
            Array.ConvertAll(grid.Histogram(study.Peaks.LogIntensity), count =>
                (count + 1) / ((study.Peaks.Count + grid.Count) * grid.Step)
            ),
            grid.Tabulate(level => start.Isotopes[0].Detected * scale.Rising(level)),
            grid.Tabulate(level => start.StrongBackground + (start.WeakBackground * (1 - scale.Rising(level, start.BackgroundLag)))),
            grid.Flat(start.UnknownShare),
            Array.ConvertAll(IonDifference.Among(study.Ions), difference =>
                difference.Pairs.Sum(pair => ions.AnchorShares[0][pair.From] * ions.Unknown.Probabilities[pair.To])
            )
        );
    }

    public static BackgroundModel Fit(BackgroundModel prior, Statistics seen)
    {
        var tuning = Tuning.Learning;
        return prior with
        {
            Share = Fit(seen.BackgroundCounts, prior.Share),
            UnknownShare = Fit(seen.UnknownCounts, prior.UnknownShare),
            DifferenceRates = seen.Differences.Rates(prior.DifferenceRates, tuning.PriorLinks, max: 1),
        };

        double[] Fit(double[] counts, double[] shares) =>
            Array.ConvertAll(CurveFit.Ratio(counts, seen.PeakCounts, shares, tuning.PriorPeaks), share =>
                Math.Max(share, tuning.MinPeakShare)
            );
    }

    /// <summary>
    /// An unknown compound's anchor lies wherever peaks do, so its mass, time and intensity cancel against the background's.
    /// </summary>
    public double UnknownOdds(GridPoint level, double latticeRatio) =>
        level.Read(UnknownShare)
        / level.Read(Share)
        * (Math.Max(Tuning.Laws.OffLattice, 1 - LatticeWeight) + (LatticeWeight * latticeRatio));

    public void Describe(LearnedValues values, Study study) => values.ByIntensity("background_share", Share);
}
