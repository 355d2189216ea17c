using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Co-eluting ions often differ by water, ammonia or two carbons without being one instance, so the background is denser
/// at those distances from a stronger peak. Counting that also bounds a satellite's weight, and with it the barriers
/// that a chain must cross to regroup envelopes.
/// </summary>
/// <param name="Fragments">
/// For each peak, the odds of being a fragment or cluster that fits no instance, and so has no adducts of its own.
/// </param>
/// <param name="Homologues">For each peak, the odds of being a homologue that elutes alongside, as lipids do.</param>
/// <param name="Differences">How often each <see cref="IonDifference"/> leads from an owned peak to a weaker one.</param>
internal sealed record ChanceRelatives(double[] Fragments, double[] Homologues, Tally Differences)
{
    /// <summary>How much denser the background is at a peak than the smooth estimate says.</summary>
    public double Crowding(int peak) => 1 + Homologues[peak] + Fragments[peak];

    /// <summary>The share of that density in which the peak could anchor a compound of its own.</summary>
    public double OwnShare(int peak) => (1 + Homologues[peak]) / Crowding(peak);

    public static ChanceRelatives Find(TimeWindow window, double[] differenceRates, Likelihood likelihood)
    {
        var index = WindowIndex.Of(window);
        var differences = index.Differences;
        var tally = Tally.Zero(differences.Length);
        var links = new List<(int Peak, int Difference, double Odds)>();
        double[] principal = new double[window.Peaks.Count];
        double[] other = new double[window.Peaks.Count];
        var trials = 0.0;
        for (var anchor = 0; anchor < window.Peaks.Count; anchor++)
        {
            trials += window.IsOwned[anchor] ? likelihood.Visibility(anchor, ion: -1) : 0;
            foreach (var (peak, d, likeness) in index.PairsOf(anchor))
            {
                var odds =
                    differenceRates[d]
                    * likelihood.RelatedOverUnrelated(peak, anchor, differences[d].Apply(likelihood.CalibratedMz[anchor]), likeness);
                (differences[d].HasPrincipal ? principal : other)[peak] += odds;
                if (window.IsOwned[anchor])
                    links.Add((peak, d, odds));
            }
        }

        // Two adducts of one compound are at such a distance from each other too, which must not teach a rate of homologues.
        foreach (var (peak, d, odds) in links)
            tally.Hits[d] += odds / (1 + principal[peak] + other[peak]) / (differences[d].HasPrincipal ? 1 : 1 + principal[peak]);
        Array.Fill(tally.Trials, trials);
        return new ChanceRelatives(
            Array.ConvertAll(principal, odds => Tuning.Laws.ChanceFragmentShare * odds),
            Array.ConvertAll(other, odds => Tuning.Laws.ChanceHomologueShare * odds),
            tally
        );
    }
}
