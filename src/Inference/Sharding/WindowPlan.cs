using Ionweave.Inference.Data;
using Ionweave.Inference.Joint;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Sharding;

/// <summary>Shards the weighing of hypotheses by time alone, because one compound's ions lie far apart in m/z.</summary>
internal static class WindowPlan
{
    public static TimeWindow[] Plan(Study study, IonMatch[] matches, ShardLimits limits)
    {
        var background = Background.Estimate(study.Peaks, study.Instrument);
        var matchesOfPeak = new Buckets(Array.ConvertAll(matches, match => match.Peak), study.Peaks.Count);
        var byTime = Arrays.SortOrder(study.Peaks.RtSeconds);
        var seconds = study.Peaks.RtSeconds.At(byTime);

        // An isotopologue hangs from a satellite, which hangs from the anchor, but seldom are both steps long.
        var margin = study.Instrument.CoElutionSeconds;
        var localFormula = Arrays.Filled(study.Candidates.Length, -1);
        var windows = new List<TimeWindow>();
        for (int start = 0, end; start < seconds.Length; start = end)
        {
            end = EndOfWindow(seconds, start, limits.WindowPeaks, margin);
            var peakIds = byTime[
                seconds.LowerBound(seconds[start] - margin)..seconds.LowerBound(Math.BitIncrement(seconds[end - 1] + margin))
            ];
            Array.Sort(peakIds);
            var (from, to) = (seconds[start], seconds[end - 1]);
            var formulaIds = new List<int>();
            var localMatches = new List<IonMatch>();
            for (var peak = 0; peak < peakIds.Length; peak++)
            {
                foreach (var m in matchesOfPeak[peakIds[peak]])
                {
                    ref var formula = ref localFormula[matches[m].Formula];
                    if (formula < 0)
                    {
                        formula = formulaIds.Count;
                        formulaIds.Add(matches[m].Formula);
                    }

                    localMatches.Add(new IonMatch(peak, formula, matches[m].Ion));
                }
            }

            foreach (var formula in formulaIds)
                localFormula[formula] = -1;
            windows.Add(
                new TimeWindow(
                    peakIds,
                    Array.ConvertAll(peakIds, peak => study.Peaks.RtSeconds[peak] >= from && study.Peaks.RtSeconds[peak] <= to),
                    study.Peaks.Select(peakIds),
                    background.Select(peakIds),
                    [.. localMatches],
                    [.. formulaIds],
                    [.. formulaIds.Select(formula => study.Candidates[formula].Formula)],
                    [.. formulaIds.Select(formula => study.FormulaClasses[formula])],
                    study.Ions,
                    study.Instrument
                )
            );
        }

        return [.. windows];
    }

    /// <summary>A window grows past its usual size, up to fourfold, while its margins would be most of its work. Equal times stay together.</summary>
    private static int EndOfWindow(double[] seconds, int start, long usualPeaks, double margin)
    {
        var wideEnough = seconds.LowerBound(seconds[start] + (6 * margin));
        var end = Math.Clamp(wideEnough, start + usualPeaks, start + (4 * usualPeaks));
        return end + (usualPeaks / 4) >= seconds.Length ? seconds.Length : seconds.LowerBound(Math.BitIncrement(seconds[end - 1]));
    }
}
