using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Retention;

/// <param name="Share">The compound's part of its formula's prior weight.</param>
internal readonly record struct IsomerTime(double Share, ExpectedTime Time);

/// <summary>
/// What tells the compounds of one formula apart: their commonness or prior weights, and their library or predicted times.
/// </summary>
internal static class Isomers
{
    private const double OnTimeSpreads = 2;
    private const double OffTimeSpreads = 4;

    // The commonness of grade 4. A laboratory buys the standards that it expects to see, under names that the grades may not know.
    private const double StandardWeight = 81;

    /// <summary>For each formula, the times of its compounds; empty where no compound of the database has one.</summary>
    public static IsomerTime[][] TimesOf(Study study) =>
        study.ExpectedTimes is null ? [] : [.. Enumerable.Range(0, study.Candidates.Count).Select(formula => TimesOf(study, formula))];

    /// <summary>
    /// How much likelier a peak's time is for one of the formula's compounds than for any peak; 1 where nothing is known.
    /// </summary>
    public static double TimeRatio(Study study, int formula, int peak) =>
        TimeRatio(TimesOf(study, formula), study.Peaks.RtSeconds[peak], study.Background.SharePerSecond[peak]);

    /// <inheritdoc cref="TimeRatio(Study, int, int)"/>
    public static double TimeRatio(IsomerTime[] times, double rtSeconds, double sharePerSecond)
    {
        var ratio = times.Length == 0 ? 1.0 : 0;
        foreach (var (share, time) in times)
            ratio += share * Ratio(time, rtSeconds, sharePerSecond);
        return ratio;
    }

    /// <summary>
    /// Each compound's probability, given that the formula elutes at this peak. Empty unless times or the user's priors tell them apart:
    /// commonness alone is no reason to leave the other names out.
    /// </summary>
    public static double[] Shares(Study study, int formula, int peak, Func<double, double> timeFactor)
    {
        var compounds = study.Candidates[formula].Compounds;
        if (compounds.Length == 1 || (study.ExpectedTimes?.OfCandidate[formula] is null or [] && study.PriorOdds.Length == 0))
            return [];
        var factors = TimeFactors(study, formula, peak, timeFactor);
        if (!factors.AsSpan().ContainsAnyExcept(factors[0]) && !HasOwnPriors(study, formula))
            return [];
        return Arrays.Normalise([.. Priors(study, formula, peak).Zip(factors, (prior, factor) => prior * factor)]);
    }

    /// <summary>For each compound, what this peak's time does to its odds; 1 for one without an expected time.</summary>
    public static double[] TimeFactors(Study study, int formula, int peak, Func<double, double> timeFactor) =>
        study.ExpectedTimes?.OfCandidate[formula] is [_, ..] times
            ? Array.ConvertAll(times, time => timeFactor(Ratio(time, SecondsOf(study, peak), study.Background.SharePerSecond[peak])))
            : Arrays.Filled(study.Candidates[formula].Compounds.Length, 1.0);

    /// <summary>Each compound's prior weight among its isomers, where one that nothing is known of has 1.</summary>
    public static double[] Priors(Study study, int formula, int peak)
    {
        var compounds = study.Candidates[formula].Compounds;
        return UsesCommonness(study, formula) ? [.. compounds.Select(Commonness)] : Array.ConvertAll(compounds, one => Prior(study, one));

        // However common a compound is, it is so at its own time.
        double Commonness(Compound compound, int isomer) =>
            IsOffTime(study, formula, isomer, peak)
                ? 1
                : Math.Max(compound.Commonness, IsOnTime(study, formula, isomer, peak) ? StandardWeight : 1);
    }

    public static bool UsesCommonness(Study study, int formula) => !study.HasFlatPrior && !HasOwnPriors(study, formula);

    /// <summary>Whether the peak elutes with the compound's standard. A predicted time is no standard's.</summary>
    public static bool IsOnTime(Study study, int formula, int isomer, int peak) =>
        SpreadsOff(study, formula, isomer, peak) <= OnTimeSpreads;

    /// <summary>Whether the compound has a standard, and that elutes well away from the peak.</summary>
    public static bool IsOffTime(Study study, int formula, int isomer, int peak) =>
        SpreadsOff(study, formula, isomer, peak) > OffTimeSpreads;

    private static double SpreadsOff(Study study, int formula, int isomer, int peak) =>
        study.ExpectedTimes is { UsesLibrary: true } expected && expected.OfCandidate[formula] is [_, ..] times
            ? Math.Abs(SecondsOf(study, peak) - study.Candidates[formula].Compounds[isomer].RtSeconds) / times[isomer].SpreadSeconds
            : double.NaN;

    private static double SecondsOf(Study study, int peak) => (study.ExpectedTimes?.SecondsOfPeak ?? study.Peaks.RtSeconds)[peak];

    private static bool HasOwnPriors(Study study, int formula) =>
        study.PriorOdds.Length > 0
        && study.Candidates[formula].Compounds is var compounds
        && Array.Exists(compounds, compound => compound.Prior != compounds[0].Prior);

    private static IsomerTime[] TimesOf(Study study, int formula)
    {
        if (study.ExpectedTimes?.OfCandidate[formula] is not { Length: > 0 } times)
            return [];
        var compounds = study.Candidates[formula].Compounds;
        var isomers = new IsomerTime[times.Length];
        var total = 0.0;
        foreach (var compound in compounds)
            total += Prior(study, compound);
        for (var c = 0; c < isomers.Length; c++)
            isomers[c] = new IsomerTime(Prior(study, compounds[c]) / total, times[c]);
        return isomers;
    }

    private static double Prior(Study study, Compound compound) => study.PriorOdds.Length > 0 ? Study.BoundedPrior(compound) : 1;

    private static double Ratio(ExpectedTime time, double rtSeconds, double sharePerSecond) =>
        double.IsNaN(rtSeconds - time.Seconds) ? 1 : StudentT.Density(rtSeconds - time.Seconds, time.SpreadSeconds) / sharePerSecond;
}
