using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Retention;

/// <param name="Share">The compound's part of its formula's prior weight.</param>
internal readonly record struct IsomerTime(double Share, ExpectedTime Time);

/// <summary>What tells the compounds of one formula apart: their prior weights, and their library or predicted times.</summary>
internal static class Isomers
{
    /// <summary>For each formula, the times of its compounds; empty where no compound of the database has one.</summary>
    public static IsomerTime[][] TimesOf(Study study) =>
        study.ExpectedTimes is null ? [] : [.. Enumerable.Range(0, study.Candidates.Length).Select(formula => TimesOf(study, formula))];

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

    /// <summary>Each compound's probability, given that the formula elutes at this peak; empty where all are alike.</summary>
    public static double[] Shares(Study study, int formula, int peak, Func<double, double> timeFactor)
    {
        var compounds = study.Candidates[formula].Compounds;
        var times = study.ExpectedTimes?.OfCandidate[formula] ?? [];
        if (compounds.Length == 1 || (times.Length == 0 && study.PriorOdds.Length == 0))
            return [];
        var shares = new double[compounds.Length];
        var seconds = study.Peaks.RtSeconds[peak];
        for (var c = 0; c < shares.Length; c++)
        {
            shares[c] =
                Prior(study, compounds[c])
                * (times.Length > 0 ? timeFactor(Ratio(times[c], seconds, study.Background.SharePerSecond[peak])) : 1);
        }

        var total = shares.Sum();
        return shares.AsSpan().ContainsAnyExcept(shares[0]) ? Array.ConvertAll(shares, share => share / total) : [];
    }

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
        double.IsNaN(time.Seconds) ? 1 : StudentT.Density(rtSeconds - time.Seconds, time.SpreadSeconds) / sharePerSecond;
}
