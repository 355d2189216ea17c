using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>
/// The published model gives every peak to some candidate, however poor, so it cannot say whether a formula is there at
/// all. This weighs a reading's evidence against a chance match, after sampling and without changing what was sampled.
/// </summary>
internal static class Presence
{
    // Round figures, chosen on the standard mixtures, a liver extract and a simulated study together.
    private const double PriorOdds = 0.2;
    private const double AdductOdds = 2;
    private const double IsotopologueOdds = 4;
    private const double RightRatioOdds = 2;

    private const int UsualPeaks = 5000;

    // Partners are not independent evidence, so only so many of each kind count.
    private const double MaxPartners = 3;

    /// <summary>For each main reading, the probability that it is no chance match, given that its peak holds it.</summary>
    public static double[] OfReadings(Study study, Reading[] readings, NetworkModel model, double[] probabilities)
    {
        var support = model.ExpectedSupport(probabilities);
        var usualConnections = support.Where((_, r) => readings[r].IsMain).Select(counts => counts.Connections).DefaultIfEmpty().Average();
        var sortedMz = study.Peaks.Mz.Sorted();
        var chancePerPpm = Array.ConvertAll(study.Peaks.Mz, mz => PeaksPerPpm(sortedMz, mz));
        var densityPerPpm = 3 / (study.Instrument.WindowPpm * Math.Sqrt(2 * Math.PI));

        // A longer database does not put more compounds in the sample.
        var priorOdds = PriorOdds * Math.Min(1, (double)Math.Max(study.Peaks.Count, UsualPeaks) / study.Candidates.Count);
        var genuine = new double[readings.Length];
        for (var r = 0; r < readings.Length; r++)
        {
            if (!readings[r].IsMain)
                continue;
            var (adducts, isotopologues, rightRatios) = Partners(model, r, probabilities);
            var neighbours = Math.Max(0, support[r].Connections - adducts - isotopologues);
            var odds =
                priorOdds
                * (model.Choices[r].Likelihood * densityPerPpm / chancePerPpm[readings[r].Match.Peak])
                * ((1 + neighbours) / (1 + usualConnections))
                * Math.Pow(AdductOdds, Math.Min(adducts, MaxPartners))
                * Math.Pow(IsotopologueOdds, Math.Min(isotopologues, MaxPartners))
                * Math.Pow(RightRatioOdds, Math.Min(rightRatios, MaxPartners));
            genuine[r] = odds / (1 + odds);
        }

        return genuine;
    }

    /// <summary>The expected numbers of peaks that are held as the reading's partners.</summary>
    private static (double Adducts, double Isotopologues, double RightRatios) Partners(
        NetworkModel model,
        int reading,
        double[] probabilities
    )
    {
        var adducts = 0.0;
        var isotopologues = 0.0;
        var rightRatios = 0.0;
        foreach (var link in model.LinksOf(reading))
        {
            var held = link.JoinsPartners ? probabilities[link.Target] : 0;
            if (model.Choices[link.Target].IsMain)
            {
                adducts += held;
            }
            else
            {
                isotopologues += held;
                rightRatios += held * link.Isotopes;
            }
        }

        return (adducts, isotopologues, rightRatios);
    }

    /// <summary>Peaks crowd at the mass defects of organic ions, so they are counted at this defect, over nearby nominal masses.</summary>
    private static double PeaksPerPpm(double[] sortedMz, double mz)
    {
        const int NominalMasses = 10;
        const double HalfWidthDa = 0.02;
        const double NominalStepDa = 1.0005;
        var count = 0;
        for (var step = -NominalMasses; step <= NominalMasses; step++)
        {
            var centre = mz + (step * NominalStepDa);
            count += sortedMz.LowerBound(centre + HalfWidthDa) - sortedMz.LowerBound(centre - HalfWidthDa);
        }

        return count / (((2 * NominalMasses) + 1) * 2 * HalfWidthDa) * mz * 1e-6;
    }
}
