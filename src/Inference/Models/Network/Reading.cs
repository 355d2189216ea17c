using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>A match that the network model considers.</summary>
/// <param name="Abundance">Relative to its ion's most abundant isotopologue.</param>
internal readonly record struct Reading(MassMatch Match, bool IsMain, double Abundance);

internal static class Readings
{
    /// <summary>How far apart in time two ions of one compound may be. Peaks without times all co-elute.</summary>
    public static double CoElutionSeconds(Study study) =>
        Math.Min(study.Instrument.CoElutionSeconds, 4 * study.Instrument.TimeSpreadSeconds);

    /// <summary>
    /// Drops the minor isotopologues whose main peak is missing, or far too weak to have made them (Rogers et al. 2009, section 5).
    /// The rest are sorted by time, then by m/z, so that a range of them makes a shard.
    /// </summary>
    public static Reading[] Of(Study study, MassMatch[] matches, double isotopeTolerance)
    {
        var maxExcess = isotopeTolerance > 0 && study.Peaks.SampleCount > 0 ? 4 * (1 + isotopeTolerance) : double.PositiveInfinity;
        var seconds = study.Peaks.RtSeconds;
        var reach = CoElutionSeconds(study);
        var ofFormula = new Buckets(Array.ConvertAll(matches, match => match.Formula), study.Candidates.Count);
        var readings = new List<Reading>();
        var mains = new List<MassMatch>();
        var minors = new List<MassMatch>();
        var pattern = new List<Isotopologue>();
        for (var f = 0; f < ofFormula.Count; f++)
        {
            var formula = study.Candidates[f].Formula;
            mains.Clear();
            minors.Clear();
            foreach (var m in ofFormula[f])
            {
                (Math.Abs(matches[m].TheoreticalMz - study.Ions[matches[m].Ion].Adduct.MainMz(formula)) < 1e-6 ? mains : minors).Add(
                    matches[m]
                );
            }

            foreach (var main in mains)
                readings.Add(new Reading(main, IsMain: true, 1));
            foreach (var minor in minors)
            {
                var ratio = Math.Exp(study.Peaks.LogIntensity[minor.Peak] - LogIntensityOfMain(minor));
                if (double.IsInfinity(ratio))
                    continue;
                IsotopePattern.Fill(study.Ions[minor.Ion].Adduct.IonFormula(formula), IonMatcher.MinCandidateAbundance, pattern);
                var abundance = pattern.Find(peak => peak.Label == minor.Isotopologue).RelativeAbundance;
                if (ratio <= maxExcess * abundance)
                    readings.Add(new Reading(minor, IsMain: false, abundance));
            }
        }

        var byMz = Arrays.SortOrder(study.Peaks.Mz);
        var places = new int[byMz.Length];
        foreach (var (place, peak) in byMz.At(Arrays.SortOrder(seconds.At(byMz))).Index())
            places[peak] = place;
        var inOrder = new Buckets([.. readings.Select(reading => places[reading.Match.Peak])], places.Length);
        return readings.ToArray().At(inOrder.Range(0, places.Length - 1));

        double LogIntensityOfMain(MassMatch minor)
        {
            var strongest = double.NegativeInfinity;
            foreach (var main in mains)
            {
                if (main.Ion == minor.Ion && main.Peak != minor.Peak && Math.Abs(seconds[main.Peak] - seconds[minor.Peak]) <= reach)
                    strongest = Math.Max(strongest, study.Peaks.LogIntensity[main.Peak]);
            }

            return strongest;
        }
    }
}
