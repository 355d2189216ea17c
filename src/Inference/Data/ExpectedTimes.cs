namespace Ionweave.Inference.Data;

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

    /// <summary>In a study of both modes, each peak's time to compare these with, or NaN for none; null for its own.</summary>
    public double[]? SecondsOfPeak { get; init; }

    public bool UsesLibrary { get; init; } = true;
}
