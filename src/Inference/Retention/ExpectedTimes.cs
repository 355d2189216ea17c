using Ionweave.Inference.Data;

namespace Ionweave.Inference.Retention;

/// <summary>When a compound should elute, by its library time or a prediction.</summary>
/// <param name="Seconds">NaN where nothing is known.</param>
/// <param name="SpreadSeconds">The scale of its error.</param>
internal readonly record struct ExpectedTime(double Seconds, double SpreadSeconds)
{
    public static ExpectedTime Unknown { get; } = new(double.NaN, double.NaN);
}

/// <param name="OfCandidate">For each candidate, the time of each of its compounds; empty where none has one.</param>
internal sealed record ExpectedTimes(ExpectedTime[][] OfCandidate)
{
    /// <summary>The 95th percentile of the regression's errors, in spreads.</summary>
    public double PredictedLimit { get; init; } = double.PositiveInfinity;

    public bool UsesLibrary { get; init; } = true;

    /// <summary>A library time comes before a prediction. Null if no compound has either.</summary>
    /// <param name="librarySpreadSeconds">0 to ignore the library's times.</param>
    public static ExpectedTimes? Of(Candidate[] candidates, double librarySpreadSeconds, RetentionRegression? regression)
    {
        if (regression is null && Array.TrueForAll(candidates, candidate => Array.TrueForAll(candidate.Compounds, HasNoTime)))
            return null;
        return new ExpectedTimes(Array.ConvertAll(candidates, OfCompounds))
        {
            PredictedLimit = regression?.Errors.Limit ?? double.PositiveInfinity,
            UsesLibrary = librarySpreadSeconds > 0,
        };

        bool HasNoTime(Compound compound) => librarySpreadSeconds == 0 || double.IsNaN(compound.RtSeconds);

        ExpectedTime[] OfCompounds(Candidate candidate)
        {
            var times = Array.ConvertAll(candidate.Compounds, compound =>
                HasNoTime(compound)
                    ? regression?.Predict(compound.Descriptors) ?? ExpectedTime.Unknown
                    : new(compound.RtSeconds, librarySpreadSeconds)
            );
            return Array.TrueForAll(times, time => double.IsNaN(time.Seconds)) ? [] : times;
        }
    }
}
