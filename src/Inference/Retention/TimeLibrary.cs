using Ionweave.Inference.Data;

namespace Ionweave.Inference.Retention;

internal static class TimeLibrary
{
    /// <summary>A library time comes before a prediction. Null if no compound has either.</summary>
    /// <param name="librarySpreadSeconds">0 to ignore the library's times.</param>
    public static ExpectedTimes? ExpectedTimesOf(CandidateTable candidates, double librarySpreadSeconds, RetentionRegression? regression)
    {
        if (regression is null && candidates.Detailed.All(candidate => Array.TrueForAll(candidate.Compounds, HasNoTime)))
            return null;
        return new ExpectedTimes([.. candidates.Select(OfCompounds)])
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

    public static double UsualSpreadSeconds(double runSeconds) => Math.Max(3, runSeconds / 100);

    public static Compound[] Timed(IEnumerable<Compound> compounds) => [.. compounds.Where(compound => !double.IsNaN(compound.RtSeconds))];
}
