using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Matching;

/// <summary>Tells whether the tables of the two modes were given the wrong way round.</summary>
internal static class SwapCheck
{
    private const int StrongPeaks = 1000;
    private const double TolerancePpm = 6;
    private const double NearShareOfRun = 0.005;

    /// <summary>What shows that they were, or null.</summary>
    public static string? Of(Peaks positive, Peaks negative, Formula[] commonMetabolites)
    {
        var gap = 2 * (Formula.Hydrogen.MonoisotopicMass - Element.ElectronMass);
        var (above, below) = (CoElutingPairs(positive, negative, gap), CoElutingPairs(positive, negative, -gap));
        if (below >= (2 * above) + 15)
            return $"{below} strong positive features lie two protons below a co-eluting negative one, and only {above} two protons above";
        if (above >= (2 * below) + 15)
            return null;

        // With two columns nothing co-elutes.
        var first = PolarityCheck.Of(positive, commonMetabolites, Polarity.Positive);
        var second = PolarityCheck.Of(negative, commonMetabolites, Polarity.Negative);
        var both = new PolarityCheck(first.Stated + second.Stated, first.Opposite + second.Opposite);
        return both.LooksOpposite && first.Opposite > first.Stated && second.Opposite > second.Stated
            ? $"{both.Opposite} common metabolites match that way round, and only {both.Stated} as given"
            : null;
    }

    private static int CoElutingPairs(Peaks positive, Peaks negative, double gapMz)
    {
        var mz = negative.Mz[..Math.Min(StrongPeaks, negative.Count)];
        var index = new MzIndex(mz);
        var nearSeconds = NearShareOfRun * positive.RtSeconds.Max();
        return Enumerable.Range(0, Math.Min(StrongPeaks, positive.Count)).Count(HasPartner);

        bool HasPartner(int peak)
        {
            var wanted = positive.Mz[peak] - gapMz;
            foreach (var other in index.Near(wanted, TolerancePpm))
            {
                var isNear = Math.Abs(negative.RtSeconds[other] - positive.RtSeconds[peak]) <= nearSeconds;
                if (isNear && Math.Abs(MzIndex.ErrorPpm(mz[other], wanted)) <= TolerancePpm)
                    return true;
            }

            return false;
        }
    }
}
