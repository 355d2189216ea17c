using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>A place that a peak can take in a cluster: one isotopologue of one adduct of a formula.</summary>
/// <param name="Rank">By abundance within the adduct, from 0.</param>
/// <param name="Share">The isotopologue's share of the adduct's intensity, beta in the paper.</param>
/// <param name="Prior">Uniform over the formula's adducts and their isotopologues (equation 3).</param>
/// <param name="MassLikelihood">Equation 4, without its constant.</param>
internal readonly record struct Position(
    int Peak,
    int Formula,
    int Ion,
    int Rank,
    IsotopeLabel Isotopologue,
    double TheoreticalMz,
    double Share,
    double Prior,
    double MassLikelihood
);

internal static class PositionMatcher
{
    // Rarer isotopologues change no share by as much as a part in a thousand.
    private const double MinAbundance = 1e-4;

    /// <param name="ppm">The search window, and two standard deviations of the mass error.</param>
    public static Position[] Match(MatchShard shard, double ppm, int isotopologues, CancellationToken cancellation = default)
    {
        var index = new MzIndex(shard.Mz);
        var lowestMz = shard.Mz.Min();
        var highestMz = shard.Mz.Max();
        var positions = new List<Position>();
        var pattern = new List<Isotopologue>();
        foreach (var f in shard.FormulaIds)
        {
            cancellation.ThrowIfCancellationRequested();
            var formula = shard.Database[f];
            var adductCount = shard.Adducts.Count(adduct => adduct.CanForm(formula));
            for (var ion = 0; ion < shard.Adducts.Length; ion++)
            {
                var adduct = shard.Adducts[ion];
                var (low, high) = IonMatcher.Reach(PatternOutline.Of(formula), adduct);
                if (high < lowestMz || low > highestMz || !adduct.CanForm(formula))
                    continue;
                IsotopePattern.Fill(formula, adduct, MinAbundance, pattern);
                var total = KeepMostAbundant(pattern, isotopologues);
                for (var rank = 0; rank < pattern.Count; rank++)
                {
                    var (mass, abundance, label) = pattern[rank];
                    var mz = adduct.MzOfIonMass(mass);
                    foreach (var peak in index.Near(mz, ppm))
                    {
                        if (Math.Abs(MzIndex.ErrorPpm(shard.Mz[peak], mz)) > ppm)
                            continue;
                        var deviations = Math.Log(shard.Mz[peak] / mz) / (ppm / 2 * 1e-6);
                        positions.Add(
                            new Position(
                                shard.Peaks[peak],
                                f,
                                ion,
                                rank,
                                label,
                                mz,
                                abundance / total,
                                1.0 / (adductCount * pattern.Count),
                                Math.Exp(-deviations * deviations / 2)
                            )
                        );
                    }
                }
            }
        }

        return [.. positions];
    }

    /// <summary>About how many positions the study has, from a few formulas spread over its masses.</summary>
    public static double EstimateCount(Study study, double ppm, int isotopologues)
    {
        const int MaxProbes = 200;
        var count = Math.Min(MaxProbes, study.Candidates.Count);
        var probes = Enumerable.Range(0, count).Select(i => (int)((i + 0.5) * study.Candidates.Count / count)).ToArray();
        var shard = new MatchShard(
            [.. Enumerable.Range(0, study.Peaks.Count)],
            study.Peaks.Mz,
            probes,
            study.Formulas,
            Array.ConvertAll(study.Ions, ion => ion.Adduct)
        );
        return (double)Match(shard, ppm, isotopologues).Length * study.Candidates.Count / count;
    }

    /// <summary>Leaves the most abundant in order, and returns the abundance of the whole pattern.</summary>
    private static double KeepMostAbundant(List<Isotopologue> pattern, int count)
    {
        var total = 0.0;
        foreach (var isotopologue in pattern)
            total += isotopologue.RelativeAbundance;
        count = Math.Min(count, pattern.Count);
        for (var rank = 0; rank < count; rank++)
        {
            for (var i = rank + 1; i < pattern.Count; i++)
            {
                if (pattern[i].RelativeAbundance > pattern[rank].RelativeAbundance)
                    (pattern[rank], pattern[i]) = (pattern[i], pattern[rank]);
            }
        }

        pattern.RemoveRange(count, pattern.Count - count);
        return total;
    }
}
