using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Matching;

/// <summary>The peaks of one time window and m/z range, with the places in the database of the formulas that can reach them.</summary>
internal sealed record MatchShard(int[] Peaks, double[] Mz, int[] FormulaIds, FormulaTable Database, Adduct[] Adducts);

/// <summary>What bounds a formula's isotope pattern.</summary>
internal readonly record struct PatternOutline(double Mass, double StrongestSubstitution, bool HasUnusualIsotopes)
{
    public static PatternOutline Of(Formula formula) =>
        new(formula.MonoisotopicMass, formula.StrongestSubstitution, formula.HasUnusualIsotopes);
}

/// <summary>A peak at the m/z of any isotopologue of a formula's ion, with the likelihood of its mass error.</summary>
internal readonly record struct MassMatch(
    int Peak,
    int Formula,
    int Ion,
    IsotopeLabel Isotopologue,
    double TheoreticalMz,
    double Likelihood
);

/// <param name="LikelihoodTotals">For each peak of the shard, the mass likelihood summed over its candidates.</param>
internal sealed record MatchResult(double[] LikelihoodTotals, MassMatch[] Candidates);

internal static class IonMatcher
{
    /// <summary>By mass alone, an isotopologue is a candidate if it has this share of the most abundant one.</summary>
    public const double MinCandidateAbundance = 0.01;

    /// <summary>Gaussian, with the search window at three standard deviations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MassLikelihood(double errorPpm, double windowPpm) =>
        Math.Exp(-4.5 * errorPpm * errorPpm / (windowPpm * windowPpm));

    /// <param name="listCandidates">False to return only their totals.</param>
    public static MatchResult Match(MatchShard shard, double windowPpm, bool listCandidates)
    {
        var scan = new Scan(shard, windowPpm, listCandidates);
        foreach (var formula in shard.FormulaIds)
            scan.Add(formula);
        return new MatchResult(scan.Totals, [.. scan.Candidates]);
    }

    /// <summary>A range of m/z that holds every candidate isotopologue of the ion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Low, double High) Reach(PatternOutline formula, Adduct adduct)
    {
        var mz = adduct.ToMz(formula.Mass);
        var reach = Span(mz, formula.StrongestSubstitution, adduct);
        var hasLighterIsotopes = formula.HasUnusualIsotopes || adduct.Change.HasUnusualIsotopes;
        return (mz - (hasLighterIsotopes ? reach : mz * 1e-3), mz + reach);
    }

    /// <summary>No ion that lies farther from an m/z up to this one has it within its <see cref="Reach"/>.</summary>
    public static double MaxReach(double mz, double strongestSubstitution, Adduct adduct) => 1.01 * Span(mz, strongestSubstitution, adduct);

    /// <summary>Each substitution moves the mass by a few Da at most (eight for tin), and rich patterns hold several.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Span(double mz, double strongestSubstitution, Adduct adduct) =>
        3 + (mz * 1e-3) + (20 * ((adduct.Molecules * strongestSubstitution) + adduct.Change.StrongestSubstitution));

    /// <summary>One formula is one call, since the runtime optimises only what is called often.</summary>
    private sealed class Scan(MatchShard shard, double windowPpm, bool listCandidates)
    {
        private readonly MzIndex index = new(shard.Mz);
        private readonly double lowestMz = shard.Mz.Min();
        private readonly double highestMz = shard.Mz.Max();
        private readonly List<Isotopologue> pattern = [];

        public List<MassMatch> Candidates { get; } = [];

        public double[] Totals { get; } = new double[shard.Mz.Length];

        public void Add(int f)
        {
            var formula = shard.Database[f];
            for (var ion = 0; ion < shard.Adducts.Length; ion++)
            {
                var adduct = shard.Adducts[ion];
                var (low, high) = Reach(PatternOutline.Of(formula), adduct);
                if (high < lowestMz || low > highestMz || !adduct.CanForm(formula))
                    continue;
                IsotopePattern.Fill(formula, adduct, MinCandidateAbundance, pattern);
                for (var i = 0; i < pattern.Count; i++)
                    Add(f, ion, i, adduct.MzOfIonMass(pattern[i].Mass));
            }
        }

        private void Add(int formula, int ion, int isotopologue, double mz)
        {
            var peakMz = shard.Mz;
            var ppmPerMz = 1e6 / mz;
            foreach (var peak in index.Near(mz, windowPpm))
            {
                var errorPpm = (peakMz[peak] - mz) * ppmPerMz;
                if (Math.Abs(errorPpm) > windowPpm)
                    continue;
                var likelihood = MassLikelihood(errorPpm, windowPpm);
                Totals[peak] += likelihood;
                if (listCandidates)
                    Candidates.Add(new MassMatch(shard.Peaks[peak], formula, ion, pattern[isotopologue].Label, mz, likelihood));
            }
        }
    }
}
