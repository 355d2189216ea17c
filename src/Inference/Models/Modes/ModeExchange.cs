using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>
/// Works out what one mode hears from the other. Each speaks from its own peaks alone, so no evidence comes back to where it arose.
/// An unlisted compound of nearly the formula's mass shows in both modes too, which bounds what their agreement is worth.
/// </summary>
internal sealed class ModeExchange(int mode, LearnedMode[] modes, ModeLink link)
{
    // A smaller gain changes no printed probability by much, and most are that small.
    private const double MinGain = 1.02;

    private readonly LearnedMode own = modes[mode];
    private readonly LearnedMode other = modes[1 - mode];

    public OtherModeEvidence Hear()
    {
        Reading[] readings = [.. Readings().DistinctBy(reading => reading.Key).OrderBy(reading => reading.Key)];
        var rivalGains = Arrays.Filled(own.Study.Peaks.Count, 1.0);
        foreach (var ofPeak in readings.GroupBy(reading => reading.Peak))
            rivalGains[ofPeak.Key] = RivalGain(ofPeak.Key, [.. ofPeak]);
        return new OtherModeEvidence(
            Array.ConvertAll(readings, reading => reading.Key),
            Array.ConvertAll(readings, reading => reading.Gain),
            rivalGains
        );
    }

    /// <summary>Of each formula that the other mode has, on each peak that one of its ions matches.</summary>
    private Reading[] Readings()
    {
        var study = own.Study;
        var windowPpm = study.Instrument.WindowPpm;
        var index = new MzIndex(study.Peaks.Mz);
        return
        [
            .. from anchor in other.Anchors
            where anchor.Probability >= ModeTuning.MinAnchor
            group anchor by anchor.Formula into theirs
            let formula = study.Formulas[theirs.Key]
            from ion in study.Ions
            where ion.Adduct.CanForm(formula)
            let mz = ion.Adduct.MainMz(formula)
            from peak in index.Near(mz, windowPpm).ToArray()
            where Math.Abs(MzIndex.ErrorPpm(study.Peaks.Mz[peak], mz)) <= windowPpm
            select Read(theirs.Key, peak, mz, theirs) into reading
            where reading.Gain >= MinGain
            select reading,
        ];
    }

    /// <param name="theirs">The formula's anchors in the other mode.</param>
    private Reading Read(int formula, int peak, double theoreticalMz, IEnumerable<AnchorPosterior> theirs)
    {
        var alone = own.Alone(formula, peak, theoreticalMz);
        var offTime = 1 - (link.Time?.OnTime ?? 0);
        double absent = 1;
        double onTime = 0;
        double unlisted = 0;
        foreach (var anchor in theirs)
        {
            var ratio = link.OnTimeRatio(mode, peak, anchor.Peak);
            var there = other.Alone(formula, anchor.Peak, anchor.TheoreticalMz);
            var sameMass = StudentT.Density(alone.ErrorPpm - there.ErrorPpm, double.Hypot(alone.SpreadPpm, there.SpreadPpm));
            absent *= 1 - anchor.Probability;
            onTime += anchor.Probability * ratio;
            unlisted += other.Unlisted(anchor) * (offTime + ratio) * sameMass;
        }

        var shared = link.AlsoInOther[1 - mode];
        var sharedPrior = shared / (1 - shared) * own.IntensityRatio(peak);
        var present = (1 - absent) * (1 - alone.SeenStronger);
        return new Reading(
            formula,
            peak,
            Gain: 1 - present + (sharedPrior * ((present * offTime) + onTime) / alone.Prior),
            alone.Weight,
            UnlistedWeight: ModeTuning.UnlistedShare * sharedPrior * unlisted / alone.Chance
        );
    }

    /// <summary>Never more than the peak's formulas gain on average, so that together they lose nothing by the other mode.</summary>
    private double RivalGain(int peak, Reading[] readings)
    {
        var beliefs = Array.ConvertAll(readings, reading => Math.Max(ModeTuning.MinAnchor, own.Belief(reading.Formula, peak)));
        var gained = readings.Zip(beliefs, (reading, belief) => belief * (reading.Gain - 1)).Sum();
        var meanGain = 1 + (gained / Math.Max(beliefs.Sum(), own.Listed[peak]));

        // The rivals weigh at least what background and a lone unknown do, and more where the formulas lost to them.
        var rivals = Math.Max(
            1 + own.UnknownOdds(peak),
            readings.Sum(reading => reading.Weight) * Math.Max(0, 1 - own.Listed[peak]) / beliefs.Sum()
        );
        return Math.Min(meanGain, 1 + (readings.Max(reading => reading.UnlistedWeight) / rivals));
    }

    /// <summary>A formula on one of this mode's peaks.</summary>
    /// <param name="Weight">Of the anchor alone, without the other mode.</param>
    /// <param name="UnlistedWeight">Of the peak being the same unlisted compound as one of the formula's peaks in the other mode.</param>
    private readonly record struct Reading(int Formula, int Peak, double Gain, double Weight, double UnlistedWeight)
    {
        public long Key => OtherModeEvidence.Key(Formula, Peak);
    }
}
