using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Modes;

/// <summary>A database has one time for a standard, and that may suit only one of the modes.</summary>
/// <param name="Study">Of both modes, with each peak's time as the standards would have it.</param>
/// <param name="Unsuited">The mode that agrees much less with the standards, if one does.</param>
internal sealed record StandardsTimes(Study Study, Polarity? Unsuited)
{
    // A mode is unsuited if the share of its instances that are on time is at most this much of the other's.
    private const double MaxShare = 0.5;
    private const int MinOnTime = 3;

    /// <summary>An unsuited mode's times are moved by the offset between the modes or, with two columns, say nothing.</summary>
    public static StandardsTimes Of(BothModesOutcome outcome)
    {
        var pair = outcome.Pair;
        var whole = pair.Whole;
        if (whole.ExpectedTimes is not { UsesLibrary: true } expected)
            return new StandardsTimes(whole, null);
        var shares = pair.Studies.Zip(outcome.OfMode, (study, own) => OnTime(study, own.Annotation)).ToArray();
        var worse = shares[ModePair.Negative].Share <= shares[ModePair.Positive].Share ? ModePair.Negative : ModePair.Positive;
        if (shares[1 - worse].Count < MinOnTime || shares[worse].Share > MaxShare * shares[1 - worse].Share)
            return new StandardsTimes(whole, null);
        var seconds = pair.ByPeak(
            (mode, peak) =>
                pair.Studies[mode].Peaks.RtSeconds[peak] is var own && mode != worse
                    ? own
                    : outcome.Link.Time?.InOtherMode(mode, own) ?? double.NaN
        );
        return new StandardsTimes(
            whole with
            {
                ExpectedTimes = expected with { SecondsOfPeak = seconds },
            },
            pair.Studies[worse].PolarityOf(0)
        );
    }

    /// <summary>Of the likely formulas that have a standard, those with a likely instance at its time.</summary>
    private static (int Count, double Share) OnTime(Study study, Annotation annotation)
    {
        var timed = annotation
            .Instances.Where(instance =>
                instance.Probability > ModeTuning.Likely && study.ExpectedTimes!.OfCandidate[instance.Formula].Length > 0
            )
            .GroupBy(instance => instance.Formula, instance => instance.Anchor)
            .ToArray();
        var count = timed.Count(anchors =>
            Enumerable
                .Range(0, study.Candidates[anchors.Key].Compounds.Length)
                .Any(isomer => anchors.Any(anchor => Isomers.IsOnTime(study, anchors.Key, isomer, anchor)))
        );
        return (count, (count + 0.5) / (timed.Length + 1));
    }
}
