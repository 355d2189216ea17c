using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>Shards the weighing of hypotheses by time alone, because one compound's ions lie far apart in m/z.</summary>
internal static class WindowPlan
{
    public static TimeWindow[] Plan(Study study, ShardLimits limits)
    {
        var byTime = Arrays.SortOrder(study.Peaks.RtSeconds);
        var seconds = study.Peaks.RtSeconds.At(byTime);

        // An isotopologue hangs from a satellite, which hangs from the anchor, but seldom are both steps long.
        var margin = study.Instrument.CoElutionSeconds;
        var spectra = WindowSpectra.Of(study);
        return
        [
            .. Spans(seconds, limits.WindowPeaks, margin)
                .Select(span =>
                {
                    var peakIds = byTime[seconds.LowerBound(span.From - margin)..seconds.LowerBound(Math.BitIncrement(span.To + margin))];
                    Array.Sort(peakIds);
                    return TimeWindow.Of(study, peakIds, span.From, span.To) with { Spectra = spectra?.Select(peakIds) };
                }),
        ];
    }

    /// <summary>
    /// Cuts ascending times into spans, each with its first and its last. A span grows past its usual size, up to eightfold,
    /// while its margins would be much of its work. Equal times stay together.
    /// </summary>
    public static List<(double From, double To)> Spans(double[] seconds, long usualPeaks, double marginSeconds)
    {
        var spans = new List<(double, double)>();
        for (int start = 0, end; start < seconds.Length; start = end)
        {
            var wideEnough = seconds.LowerBound(seconds[start] + (8 * marginSeconds));
            var wanted = Math.Clamp(wideEnough, start + usualPeaks, start + (8 * usualPeaks));
            end = wanted + (usualPeaks / 4) >= seconds.Length ? seconds.Length : seconds.LowerBound(Math.BitIncrement(seconds[wanted - 1]));
            spans.Add((seconds[start], seconds[end - 1]));
        }

        return spans;
    }
}
