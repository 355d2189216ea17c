using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>The peaks of one time window within a range of m/z.</summary>
/// <param name="Part">Which of <paramref name="Parts"/> equal shares of the range's formulas it takes.</param>
internal sealed record MatchRange(
    int[] Peaks,
    double[] Mz,
    double LowestMz,
    double HighestMz,
    Adduct[] Adducts,
    int Part = 0,
    int Parts = 1
)
{
    /// <summary>About the number of ions that it has to match.</summary>
    /// <param name="masses">Of the database, ascending.</param>
    public long Ions(double[] masses) =>
        Adducts.Sum(adduct => 1L + masses.LowerBound(adduct.ToNeutralMass(HighestMz)) - masses.LowerBound(adduct.ToNeutralMass(LowestMz)))
        / Parts;

    /// <summary>Joins the peaks with the formulas that can reach the range.</summary>
    public MatchShard Slice(FormulaTable formulas)
    {
        var database = FormulaReaches.Of(formulas);
        var masses = formulas.Masses;
        var isReaching = new bool[formulas.Count];
        foreach (var adduct in Adducts)
        {
            var reach = IonMatcher.MaxReach(HighestMz, database.StrongestSubstitution, adduct);
            var end = masses.LowerBound(adduct.ToNeutralMass(HighestMz + reach));
            for (var f = masses.LowerBound(adduct.ToNeutralMass(LowestMz - reach)); f < end; f++)
            {
                if (!isReaching[f] && IonMatcher.Reach(database.Outlines[f], adduct) is var (low, high))
                    isReaching[f] = low <= HighestMz && high >= LowestMz;
            }
        }

        var ids = new int[isReaching.AsSpan().Count(true)];
        for (int f = 0, next = 0; next < ids.Length; f++)
        {
            if (isReaching[f])
                ids[next++] = f;
        }

        ids = ids[(int)((long)ids.Length * Part / Parts)..(int)((long)ids.Length * (Part + 1) / Parts)];
        return new MatchShard(Peaks, Mz, ids, formulas, Adducts);
    }
}

/// <summary>Shards matching by time window and m/z range. A cut in m/z is safe here, since each peak is matched on its own.</summary>
internal static class MatchPlan
{
    // Isotope patterns reach over several Da, so in narrower ranges most of them would be computed more than once.
    private const int MaxRanges = 16;

    // Ranges hold equal numbers of peaks, but most formulas are heavy, so the last range of a large database is split further.
    private const int RangesOfIonsPerPart = 8;

    public static MatchRange[] Plan(Study study, ShardLimits limits)
    {
        var peaks = study.Peaks;
        var adducts = Array.ConvertAll(study.Ions, ion => ion.Adduct);
        var rangeCount = (int)Math.Min(MaxRanges, ((long)study.Candidates.Count * adducts.Length / limits.MatchIons) + 1);
        var ranges = ShardLimits.Divide(Arrays.SortOrder(peaks.Mz), ((peaks.Count - 1) / rangeCount) + 1);
        return
        [
            .. from range in ranges
            from window in ShardLimits.Divide(range.At(Arrays.SortOrder(peaks.RtSeconds.At(range))), limits.MatchPeaks)
            let whole = new MatchRange(window, peaks.Mz.At(window), peaks.Mz[range[0]], peaks.Mz[range[^1]], adducts)
            let parts = 1 + (int)(whole.Ions(study.Masses) / RangesOfIonsPerPart / limits.MatchIons)
            from part in Enumerable.Range(0, parts)
            select whole with
            {
                Part = part,
                Parts = parts,
            },
        ];
    }
}
