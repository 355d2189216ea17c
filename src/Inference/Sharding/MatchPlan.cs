using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>Shards matching by time window and m/z range. A cut in m/z is safe here, since each peak is matched on its own.</summary>
internal static class MatchPlan
{
    // Isotope patterns reach over several Da, so in narrower ranges most of them would be computed more than once.
    private const int MaxRanges = 16;

    public static MatchShard[] Plan(Study study, ShardLimits limits)
    {
        var peaks = study.Peaks;
        var adducts = Array.ConvertAll(study.Ions, ion => ion.Adduct);
        var rangeCount = (int)Math.Min(MaxRanges, ((long)study.Candidates.Length * adducts.Length / limits.MatchIons) + 1);
        var ranges = ShardLimits.Divide(Arrays.SortOrder(peaks.Mz), ((peaks.Count - 1) / rangeCount) + 1);
        var lowestMz = Array.ConvertAll(ranges, range => peaks.Mz[range[0]]);
        var highestMz = Array.ConvertAll(ranges, range => peaks.Mz[range[^1]]);

        var slices = Array.ConvertAll(ranges, _ => new List<int>());
        var all = study.Formulas;
        for (var f = 0; f < all.Length; f++)
            AddToSlices(f);

        var shards = new List<MatchShard>();
        for (var r = 0; r < ranges.Length; r++)
        {
            int[] formulaIds = [.. slices[r]];
            var formulas = all.At(formulaIds);
            foreach (var window in ShardLimits.Divide(ranges[r].At(Arrays.SortOrder(peaks.RtSeconds.At(ranges[r]))), limits.MatchPeaks))
                shards.Add(new MatchShard(window, peaks.Mz.At(window), formulaIds, formulas, adducts));
        }

        return [.. shards];

        void AddToSlices(int f)
        {
            foreach (var adduct in adducts)
            {
                var (low, high) = IonMatcher.Reach(all[f], adduct);
                for (var r = highestMz.LowerBound(low); r < ranges.Length && lowestMz[r] <= high; r++)
                {
                    if (slices[r].Count == 0 || slices[r][^1] != f)
                        slices[r].Add(f);
                }
            }
        }
    }
}
