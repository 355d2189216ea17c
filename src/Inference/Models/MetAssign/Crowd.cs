using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// Features of one mass that follow each other without a gap in time. Each may join the cluster of any other, so a sweep costs the
/// square of their number.
/// </summary>
internal sealed record Crowd(int Count, double Mz)
{
    public const int Limit = 500;

    /// <summary>How many times as long it takes to sample as a crowd at the limit.</summary>
    public double RelativeCost => Math.Pow((double)Count / Limit, 2);

    /// <summary>The largest that is past the limit and matches some formula, if there is one.</summary>
    public static Crowd? PastTheLimit(Study study, double windowPpm, MetAssignSettings settings)
    {
        var peaks = study.Peaks;
        var byMz = Arrays.SortOrder(peaks.Mz);
        var mz = peaks.Mz.At(byMz);
        var crowds = new List<Crowd>();

        // A window moves on by half its width, so that no crowd is missed for lying across two.
        for (var first = 0; first < mz.Length; first = Math.Max(first + 1, mz.LowerBound(mz[first] * (1 + (windowPpm * 1e-6)))))
        {
            var end = mz.LowerBound(mz[first] * (1 + (2 * windowPpm * 1e-6)));
            if (end - first > Limit)
                crowds.Add(new Crowd(LongestChain(peaks.RtSeconds.At(byMz.AsSpan(first..end)), settings), mz[(first + end) / 2]));
        }

        return crowds.Where(crowd => crowd.Count > Limit).OrderByDescending(crowd => crowd.Count).FirstOrDefault(Matches);

        bool Matches(Crowd crowd)
        {
            var adducts = Array.ConvertAll(study.Ions, ion => ion.Adduct);
            var shard = new MatchShard([0], [crowd.Mz], [.. Enumerable.Range(0, study.Formulas.Count)], study.Formulas, adducts);
            return PositionMatcher.Match(shard, windowPpm, settings.Isotopologues).Length > 0;
        }
    }

    private static int LongestChain(double[] seconds, MetAssignSettings settings)
    {
        Array.Sort(seconds);
        var longest = 1;
        for (int next = 1, first = 0; next < seconds.Length; next++)
        {
            if (seconds[next] - seconds[next - 1] > MixturePlan.GapDeviations * settings.TimeSdSeconds)
                first = next;
            longest = Math.Max(longest, next - first + 1);
        }

        return longest;
    }
}
