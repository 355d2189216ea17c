using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Matching;

/// <summary>Tells whether the tables of the two modes were given the wrong way round.</summary>
internal static class SwapCheck
{
    private const int StrongPeaks = 1000;
    private const double TolerancePpm = 6;

    // As shares of the run.
    private const double MaxOffsetShare = 0.05;
    private const double WidthShare = 0.005;

    /// <summary>What shows that they were, or null.</summary>
    public static string? Of(Peaks positive, Peaks negative, Formula[] commonMetabolites)
    {
        var gap = 2 * Adduct.ProtonMass;
        var above = CoElutingPairs(positive, negative, gap);
        var below = CoElutingPairs(positive, negative, -gap);
        if (IsClearlyMore(below, above))
            return $"{below} strong positive features lie two protons below a co-eluting negative one, and only {above} two protons above";
        if (IsClearlyMore(above, below))
            return null;

        // With two columns nothing co-elutes.
        var first = PolarityCheck.Of(positive, commonMetabolites, Polarity.Positive);
        var second = PolarityCheck.Of(negative, commonMetabolites, Polarity.Negative);
        var both = new PolarityCheck(first.Stated + second.Stated, first.Opposite + second.Opposite);
        return both.LooksOpposite && first.Opposite > first.Stated && second.Opposite > second.Stated
            ? $"{both.Opposite} common metabolites match that way round, and only {both.Stated} as given"
            : null;
    }

    private static bool IsClearlyMore(int count, int other) => count >= 2 * other && count - other > 3 * Math.Sqrt(count + other);

    /// <summary>At the offset in time that gives the most.</summary>
    private static int CoElutingPairs(Peaks positive, Peaks negative, double gapMz)
    {
        var mz = negative.Mz[..Math.Min(StrongPeaks, negative.Count)];
        var index = new MzIndex(mz);
        var runSeconds = positive.RtSeconds.Max();
        var offsets = (
            from peak in Enumerable.Range(0, Math.Min(StrongPeaks, positive.Count))
            let wanted = positive.Mz[peak] - gapMz
            from other in index.Near(wanted, TolerancePpm).ToArray()
            where Math.Abs(MzIndex.ErrorPpm(mz[other], wanted)) <= TolerancePpm
            select negative.RtSeconds[other] - positive.RtSeconds[peak]
        )
            .Where(seconds => Math.Abs(seconds) <= MaxOffsetShare * runSeconds)
            .Sorted();
        return offsets.Select((first, place) => offsets.LowerBound(first + (WidthShare * runSeconds)) - place).DefaultIfEmpty().Max();
    }
}
