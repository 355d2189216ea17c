using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>A likely instance of one formula in each mode.</summary>
/// <param name="ChancePerSecond">The density of the negative mode's peaks in time, at its instance.</param>
internal readonly record struct TimePair(int Formula, double PositiveSeconds, double NegativeSeconds, double ChancePerSecond)
{
    public double OffsetSeconds => NegativeSeconds - PositiveSeconds;
}

/// <summary>When the negative mode shows a compound, given its time in the positive one.</summary>
/// <param name="OffsetSeconds">Negative minus positive, over the positive mode's time.</param>
/// <param name="OnTime">The share of the formulas of both modes that have a pair of instances on the curve.</param>
internal sealed record SharedTime(Curve OffsetSeconds, double SpreadSeconds, double OnTime)
{
    private const int Knots = 21;
    private const int Iterations = 20;
    private const int MaxEnds = 60;

    /// <summary>Null where the pairs follow no curve, as with two columns, or are too few to tell.</summary>
    /// <param name="pairs">By formula.</param>
    public static SharedTime? Find(TimePair[] pairs, double runSeconds)
    {
        TimePair[][] formulas = [.. pairs.GroupBy(pair => pair.Formula).Select(group => group.ToArray())];
        if (formulas.Length < ModeTuning.MinOnTime || runSeconds <= 0)
            return null;
        var widest = Math.Max(ModeTuning.MinSpreadSeconds, ModeTuning.MaxSpreadShare * runSeconds);
        var time = BestLine(formulas, new Grid(0, runSeconds / (Knots - 1), Knots), widest);
        for (var iteration = 0; iteration < Iterations; iteration++)
            time = time.Refit(formulas, widest);

        // Counted apart from the fit, whose shares would take a crowd at the void volume for a curve.
        var close = formulas.Count(ofFormula => Array.Exists(ofFormula, pair => Math.Abs(time.Residual(pair)) < 3 * time.SpreadSeconds));
        return
            time.SpreadSeconds < widest
            && Math.Min(close, time.OnTime * formulas.Length) is var onTime
            && onTime >= Math.Max(ModeTuning.MinOnTime - 1, ModeTuning.MinOnTimeShare * formulas.Length)
            ? time
            : null;
    }

    /// <summary>Per second, of the negative time of one compound.</summary>
    public double Density(double positiveSeconds, double negativeSeconds) =>
        StudentT.Density(negativeSeconds - positiveSeconds - OffsetSeconds.At(positiveSeconds), SpreadSeconds);

    /// <summary>When the other mode would show what this one does at a time.</summary>
    public double InOtherMode(int mode, double seconds) =>
        mode == ModePair.Positive ? seconds + OffsetSeconds.At(seconds) : seconds - OffsetSeconds.At(seconds - OffsetSeconds.At(seconds));

    /// <summary>Of the lines through two pairs, and the level ones through one.</summary>
    private static SharedTime BestLine(TimePair[][] formulas, Grid knots, double spreadSeconds)
    {
        TimePair[] plainest = [.. formulas.OrderBy(ofFormula => ofFormula.Length).Take(MaxEnds).Select(ofFormula => ofFormula[0])];
        var lines =
            from first in plainest
            from second in plainest
            where first.PositiveSeconds <= second.PositiveSeconds
            let gap = second.PositiveSeconds - first.PositiveSeconds
            let slope = gap > 0 ? (second.OffsetSeconds - first.OffsetSeconds) / gap : 0
            where 1 + slope is >= 1 / ModeTuning.MaxSlope and <= ModeTuning.MaxSlope
            select new Curve(knots, knots.Tabulate(seconds => first.OffsetSeconds + (slope * (seconds - first.PositiveSeconds))));
        return lines
            .Select(line => new SharedTime(line, spreadSeconds, 0.5))
            .MaxBy(line => formulas.Sum(ofFormula => Math.Log(1 + line.Likeliest(ofFormula).Odds)))!;
    }

    private double Residual(TimePair pair) => pair.OffsetSeconds - OffsetSeconds.At(pair.PositiveSeconds);

    /// <summary>The formula's pair that fits best, and the odds that it is one compound. Isomers make a chance fit likelier.</summary>
    private (TimePair Pair, double Odds) Likeliest(TimePair[] ofFormula)
    {
        var best = ofFormula.MinBy(pair => Math.Abs(Residual(pair)));
        var ratio = StudentT.Density(Residual(best), SpreadSeconds) / (best.ChancePerSecond * ofFormula.Length);
        return (best, OnTime / (1 - OnTime) * ratio);
    }

    /// <summary>One step of expectation maximisation.</summary>
    private SharedTime Refit(TimePair[][] formulas, double widestSeconds)
    {
        var smoother = new Smoother(OffsetSeconds.Knots, step: OffsetSeconds.Knots.Step / 2, bend: SpreadSeconds);
        double onTime = 0;
        double squares = 0;
        foreach (var (pair, odds) in formulas.Select(Likeliest))
        {
            var share = odds / (1 + odds);
            var weight = share * StudentT.FitWeight(Residual(pair), SpreadSeconds);
            smoother.Add(pair.PositiveSeconds, pair.OffsetSeconds, (weight / (SpreadSeconds * SpreadSeconds)) + 1e-9);
            onTime += share;
            squares += weight * Residual(pair) * Residual(pair);
        }

        // The curve takes up some of the scatter, which a few pairs would otherwise shrink to nothing.
        var spread = Math.Sqrt(squares / Math.Max(onTime / 2, onTime - 3));
        return new SharedTime(
            smoother.Fit(),
            Math.Clamp(spread, ModeTuning.MinSpreadSeconds, widestSeconds),
            Math.Clamp(onTime / formulas.Length, 0.01, ModeTuning.MaxOnTime)
        );
    }
}
