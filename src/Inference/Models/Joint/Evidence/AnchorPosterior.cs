namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>An instance of a formula, as one round found it.</summary>
/// <param name="Hazard">Its probability given that the formula has no stronger instance among its co-eluting peaks.</param>
internal readonly record struct AnchorPosterior(int Formula, int Peak, int Ion, double TheoreticalMz, double Probability, double Hazard)
{
    /// <summary>
    /// The hazard that it would have had under the prior of a first instance, which is <paramref name="priorRatio"/> times the one used.
    /// </summary>
    public double HazardAsFirst(double priorRatio) => Hazard * priorRatio / (1 - Hazard + (Hazard * priorRatio));
}
