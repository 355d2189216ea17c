using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;
using MathNet.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>ProbMetab's L = L_mass L_rt L_iso (Silva et al. 2014), times the priors of the compound and of the ion.</summary>
internal static class ReadingLikelihood
{
    private const double WrongCarbonCount = 0.1;

    // A peak whose only reading is hopeless still has to take it.
    private const double Floor = 1e-100;

    public static double[] Of(Study study, Reading[] readings, NetworkParameters settings)
    {
        var likelihoods =
            settings.MassError == MassError.Erfc ? Erfc(study, readings) : Array.ConvertAll(readings, r => r.Match.Likelihood);
        var peaks = study.Peaks;
        var index = new MzIndex(study.Peaks.Mz);
        var times = new TimeLikelihood(study);
        var commonest = study.Ions.Max(ion => ion.Frequency);
        var counted = new Dictionary<long, CarbonCount?>();
        for (var r = 0; r < readings.Length; r++)
        {
            var (peak, formula, ion, _, _, _) = readings[r].Match;
            var weight = study.Ions[ion].Frequency / commonest * CompoundWeight(formula, peaks.RtSeconds[peak]);
            if (settings.CarbonCount && readings[r].Match.Isotopologue == IsotopeLabel.Monoisotopic)
                weight *= FitsCarbons(peak, formula, ion) ? 1 : WrongCarbonCount;
            likelihoods[r] = Math.Max(Floor, likelihoods[r] * weight);
        }

        return likelihoods;

        // The best-favoured isomer sets the formula's prior, so that a long list of isomers neither adds to it nor dilutes it.
        double CompoundWeight(int formula, double seconds)
        {
            var compounds = study.Candidates[formula].Compounds;
            double highest = 0;
            double total = 0;
            double atTime = 0;
            for (var isomer = 0; isomer < compounds.Length; isomer++)
            {
                var prior = settings.PriorOf(compounds[isomer]);
                highest = Math.Max(highest, prior);
                total += prior;
                atTime = atTime + (prior * times.Ratio(formula, isomer, seconds));
            }

            return total > 0 ? highest * atTime / total : 0;
        }

        bool FitsCarbons(int peak, int formula, int ion)
        {
            var adduct = study.Ions[ion].Adduct;
            var key = ((long)adduct.ChargeCount * peaks.Count) + peak;
            if (!counted.TryGetValue(key, out var count))
            {
                count = CarbonCount.Of(
                    peaks,
                    index,
                    peak,
                    adduct.ChargeCount,
                    study.Instrument.WindowPpm,
                    Readings.CoElutionSeconds(study)
                );
                counted[key] = count;
            }

            var carbons =
                (adduct.Molecules * study.Candidates[formula].Formula.Count(CarbonCount.Carbon)) + adduct.Change.Count(CarbonCount.Carbon);
            return count?.Admits(carbons) ?? true;
        }
    }

    /// <summary>erfc((e - m) / s) / 2 of the absolute error e, whose mean and deviation over all readings are m and s.</summary>
    private static double[] Erfc(Study study, Reading[] readings)
    {
        var errors = Array.ConvertAll(readings, r => Math.Abs(MzIndex.ErrorPpm(study.Peaks.Mz[r.Match.Peak], r.Match.TheoreticalMz)));
        var (mean, deviation) = MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(errors);
        return Array.ConvertAll(errors, error => deviation > 0 ? SpecialFunctions.Erfc((error - mean) / deviation) / 2 : 1);
    }
}
