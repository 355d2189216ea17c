using Ionweave.Inference.Data;

namespace Ionweave.Inference.Retention;

/// <summary>An attempt to predict retention times from standards.</summary>
/// <param name="Usable">How many standards have every descriptor and a time after the void time.</param>
/// <param name="Regression">Null if they are too few.</param>
internal sealed record RetentionFit(double VoidSeconds, int Usable, RetentionRegression? Regression)
{
    /// <summary>The regression, if it predicts the standards' times better than their mean does.</summary>
    public RetentionRegression? Predictor => Regression is { Errors.Q2: > 0 } ? Regression : null;

    /// <param name="voidSeconds">Null for half the earliest standard's time.</param>
    public static RetentionFit Of(Compound[] timed, int descriptors, double? voidSeconds)
    {
        var deadSeconds = voidSeconds
            ?? (timed.Select(standard => standard.RtSeconds).Where(seconds => seconds > 0).DefaultIfEmpty().Min() / 2);
        var usable = Array.FindAll(timed, standard => RetentionRegression.CanTrainOn(standard, deadSeconds));
        var isEnough = usable.Length >= RetentionRegression.MinStandards(descriptors);
        return new(deadSeconds, usable.Length, isEnough ? new RetentionRegression(usable, deadSeconds) : null);
    }
}
