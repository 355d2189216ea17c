using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Modes;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Modes;

/// <summary>Says what the two modes were found to share, and so how they were joined.</summary>
internal sealed record ModeFindings(BothModesOutcome Outcome)
{
    public ModePair Pair => Outcome.Pair;

    public ModeLink Link => Outcome.Link;

    /// <summary>The likely instances that both modes show.</summary>
    public int Joined =>
        Outcome.Annotation.Instances.Count(instance => instance is { Probability: > ModeTuning.Likely, OtherAnchor: >= 0 });

    /// <summary>A clause, such as "one chromatography; ...".</summary>
    public string Verdict =>
        Link.Time is { } time
            ? $"one chromatography, the negative mode {Math.Abs(OffsetSeconds):0.0} s {(OffsetSeconds < 0 ? "earlier" : "later")} "
                + $"with a scatter of {time.SpreadSeconds:0.0} s; {Words.Count(Joined, "instance")} joined by time"
                + (Link.UsesCorrelation ? $" and by correlation across {Pair.Samples.Length:N0} samples" : "")
        : Link.SharedFormulas < ModeTuning.MinOnTime
            ? $"{Words.Count(Link.SharedFormulas, "likely formula")} in common, too few to compare times; joined by formula alone"
        : $"two columns or gradients, since the times of their {Link.SharedFormulas:N0} common formulas disagree; joined by formula alone";

    /// <summary>At the median time of the positive mode.</summary>
    private double OffsetSeconds =>
        Link.Time?.OffsetSeconds.At(Pair.Studies[ModePair.Positive].Peaks.RtSeconds.MedianOfKnown()) ?? double.NaN;

    /// <summary>The study of both modes as it is to be identified, with a warning if the standards' times suit only one.</summary>
    public static Study WithStandardsTimes(BothModesOutcome outcome, INotices notices)
    {
        var (study, unsuited) = StandardsTimes.Of(outcome);
        if (unsuited is { } mode)
        {
            notices.Warn(
                $"The database's retention times do not suit the {Words.Lower(mode)} mode. "
                    + (
                        outcome.Link.Time is null
                            ? "They give it no confidence level."
                            : "Its confidence levels allow for the offset between the modes."
                    )
            );
        }

        return study;
    }

    /// <param name="modes">Whose own closing lines and details follow those of the study.</param>
    public void AddTo(AnnotationOutput result, AnnotationOutput[] modes)
    {
        result.Summary.Add(("Modes", Verdict));
        if (Link is { Time: not null, UsesCorrelation: false } && Pair.Samples.Length >= Tuning.Laws.MinSamples)
        {
            result.Summary.Add(
                ("", "they correlate no better than chance, so the samples vary too little, or are not the same in both modes")
            );
        }
        var details = new JsonObject
        {
            ["shared_chromatography"] = Link.Time is not null,
            ["offset_seconds"] = Json.Rounded(OffsetSeconds),
            ["spread_seconds"] = Json.Rounded(Link.Time?.SpreadSeconds ?? double.NaN),
            ["shared_samples"] = Pair.Samples.Length,
            ["uses_correlation"] = Link.UsesCorrelation,
            ["shared_formulas"] = Link.SharedFormulas,
            ["joined_instances"] = Joined,
        };
        result.Details["modes"] = details;
        foreach (var mode in modes)
        {
            // The study's own list has the shards of both.
            mode.Details.Remove("shards");
            details[mode.PolarityText(0)] = mode.Details;
            result.Summary.AddRange(mode.Summary.Select(line => (line.Label, $"{mode.PolarityText(0)}: {line.Text}")));
        }
    }
}
