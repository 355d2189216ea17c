using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>A formula on a peak of one mode, as that mode alone sees it.</summary>
internal readonly record struct ModeAnchor(int Formula, int Peak, double Probability);

/// <summary>What the two modes have in common, learned from the formulas that each finds by itself.</summary>
internal sealed class ModeLink
{
    private readonly ModePair pair;
    private readonly SampleProfiles profiles;
    private readonly double[]? correlationRatios;

    /// <param name="anchors">Of each mode.</param>
    public ModeLink(ModePair pair, ModeAnchor[][] anchors)
    {
        this.pair = pair;
        profiles = new SampleProfiles(pair.Whole.Peaks);
        var likely = Array.ConvertAll(anchors, all =>
            all.Where(anchor => anchor.Probability > ModeTuning.Likely).ToLookup(anchor => anchor.Formula, anchor => anchor.Peak)
        );
        (int Formula, int Positive, int Negative)[] pairs =
        [
            .. from ofFormula in likely[ModePair.Positive]
            from positive in ofFormula
            from negative in likely[ModePair.Negative][ofFormula.Key]
            select (ofFormula.Key, positive, negative),
        ];
        SharedFormulas = pairs.DistinctBy(one => one.Formula).Count();
        AlsoInOther = Array.ConvertAll(likely, formulas => SharedFormulas / (formulas.Count + ModeTuning.PriorInstances));

        var first = pair.Studies[ModePair.Positive];
        var second = pair.Studies[ModePair.Negative];
        Time = SharedTime.Find(
            Array.ConvertAll(pairs, one => new TimePair(
                one.Formula,
                first.Peaks.RtSeconds[one.Positive],
                second.Peaks.RtSeconds[one.Negative],
                second.Background.SharePerSecond[one.Negative]
            )),
            Math.Min(first.Peaks.RtSeconds.Max(), second.Peaks.RtSeconds.Max()) > 0 ? first.Peaks.RtSeconds.Max() : 0
        );
        if (Time is not null && pair.Samples.Length >= Tuning.Laws.MinSamples)
        {
            var together = pairs.Where(one => AreOneCompound(one.Positive, one.Negative));
            correlationRatios = FitCorrelations([.. together.Select(one => CorrelationBin(one.Positive, one.Negative))]);
        }
    }

    /// <summary>How many formulas are likely in both modes.</summary>
    public int SharedFormulas { get; }

    /// <summary>For each mode, the share of its likely formulas that are likely in the other too.</summary>
    public double[] AlsoInOther { get; }

    /// <summary>Null unless the modes share their chromatography.</summary>
    public SharedTime? Time { get; }

    /// <summary>Whether a compound's peaks in the two modes correlate across the shared samples better than other peaks do.</summary>
    public bool UsesCorrelation => correlationRatios is not null;

    /// <summary>
    /// How much likelier the time and the intensities of a peak are if it is the compound that the other mode has on its peak,
    /// times the share of compounds that are on time; 0 without shared chromatography.
    /// </summary>
    public double OnTimeRatio(int mode, int peak, int otherPeak)
    {
        if (Time is null)
            return 0;
        var positive = mode == ModePair.Positive ? peak : otherPeak;
        var negative = mode == ModePair.Positive ? otherPeak : peak;
        var density = Time.Density(
            pair.Studies[ModePair.Positive].Peaks.RtSeconds[positive],
            pair.Studies[ModePair.Negative].Peaks.RtSeconds[negative]
        );
        return Time.OnTime
            * (density / pair.Studies[mode].Background.SharePerSecond[peak])
            * (correlationRatios?[CorrelationBin(positive, negative)] ?? 1);
    }

    /// <summary>Whether two instances of one formula are likelier to be one compound than two isomers.</summary>
    public bool AreOneCompound(int positivePeak, int negativePeak) =>
        Time is not null && OnTimeRatio(ModePair.Negative, negativePeak, positivePeak) > 1 - Time.OnTime;

    private int CorrelationBin(int positivePeak, int negativePeak) =>
        profiles.CorrelationBin(pair.PeakOf[ModePair.Positive][positivePeak], pair.PeakOf[ModePair.Negative][negativePeak]);

    /// <summary>Null where the bins of the pairs are much like those of unrelated peaks.</summary>
    private double[]? FitCorrelations(int[] bins)
    {
        var chance = ChanceShares();
        var counts = Array.ConvertAll(chance, share => ModeTuning.PriorInstances * share);
        foreach (var bin in bins)
            counts[bin]++;
        var total = bins.Length + ModeTuning.PriorInstances;

        // Each pair is judged by the others, or any few pairs would seem to confirm their own bins.
        var gain = bins.Sum(bin => Math.Log((counts[bin] - 1) / (total - 1) / chance[bin]));
        return gain < ModeTuning.MinCorrelationGain ? null : [.. counts.Zip(chance, (count, share) => count / total / share)];
    }

    /// <summary>The share of unrelated pairs in each bin, from peaks of the two modes that are near each other in time.</summary>
    private double[] ChanceShares()
    {
        const int Pairs = 4000;
        var first = pair.Studies[ModePair.Positive].Peaks;
        var second = pair.Studies[ModePair.Negative].Peaks;
        var byTime = Arrays.SortOrder(second.RtSeconds);
        var seconds = second.RtSeconds.At(byTime);
        var counts = Arrays.Filled(SampleProfiles.BinCount, 1.0);
        for (var peak = 0; peak < first.Count; peak += 1 + (first.Count / Pairs))
        {
            var near = seconds.LowerBound(first.RtSeconds[peak] + Time!.OffsetSeconds.At(first.RtSeconds[peak]));
            counts[CorrelationBin(peak, byTime[Math.Min(near, byTime.Length - 1)])]++;
        }

        return Arrays.Normalise(counts);
    }
}
