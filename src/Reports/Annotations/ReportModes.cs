using Ionweave.Chemistry;
using Ionweave.Formats.Modes;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Modes;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>What the two modes share: the verdict, and the times that it rests on.</summary>
internal static class ReportModes
{
    // More would only paint over each other.
    private const int MaxPoints = 3000;

    public static Block[] Build(ReportData data, ModeFindings modes)
    {
        var seconds = data.Peaks.RtSeconds;
        var instances = Array.FindAll(data.Annotation.Instances, instance => instance.Probability > ModeTuning.Likely);
        var isJoined = modes.Link.Time is not null;
        var pairs = isJoined
            ? instances.Where(instance => instance.OtherAnchor >= 0).Select(instance => (int[])[instance.Anchor, instance.OtherAnchor])
            : instances
                .GroupBy(instance => instance.Formula, instance => instance.Anchor)
                .Select(anchors => anchors.Order().DistinctBy(data.Study.PolarityOf).ToArray())
                .Where(anchors => anchors.Length == 2);
        int[][] shown =
        [
            .. pairs.Take(MaxPoints).Select(pair => pair.OrderBy(peak => data.Study.PolarityOf(peak) != Polarity.Positive).ToArray()),
        ];
        var points = Series.Points(
            isJoined ? "Joined instances" : "Formulas of both modes",
            Array.ConvertAll(shown, pair => Math.Round(seconds[pair[0]], 1)),
            Array.ConvertAll(shown, pair => Math.Round(seconds[pair[1]] - (isJoined ? seconds[pair[0]] : 0), 1))
        );
        var plot = new Plot(
            "Times in the two modes",
            "Positive mode (s)",
            isJoined ? "Negative minus positive (s)" : "Negative mode (s)",
            points with
            {
                Links = new RowLinks(data.Features, Array.ConvertAll(shown, pair => pair[0])),
            },
            modes.Link.Time?.OffsetSeconds is { } curve
                ? Series.Line("Learned offset", curve.Knots.Tabulate(knot => knot), curve.Values) with
                {
                    Tone = Tone.Orange,
                }
                : null
        );
        return [new Paragraph($"The modes have {modes.Verdict}."), .. shown.Length > 0 ? (Block[])[plot] : []];
    }

    /// <summary>A sentence for the methods paragraph.</summary>
    public static string Method(ModeFindings modes, ModelKind model) =>
        $"Each mode was calibrated by itself, and {(model == ModelKind.Joint ? "informed the other" : "their results were combined")} "
        + (
            modes.Link.Time is null
                ? "by formula alone."
                : $"by formula and time{(modes.Link.UsesCorrelation ? ", and by correlation across samples" : "")}."
        );
}
