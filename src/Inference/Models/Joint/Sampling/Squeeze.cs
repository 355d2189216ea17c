using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// A shortcut of the Gibbs step: it spares the sum over roots at a peak that is all but sure to stay attached, as an isotopologue is.
/// With attachments A and roots R of at most B, the step takes an attachment if a uniform v has v (A + R) below A. That is certain where
/// v (A + B) is below A. The other steps have the probability B / (A + B), and the estimator divides by that (Horvitz and Thompson 1952).
/// </summary>
internal readonly struct Squeeze(double attached, double rootBound)
{
    private readonly bool isTried = attached > Tuning.Sampling.SqueezeRatio * rootBound;

    /// <summary>A + B.</summary>
    public double Bound => attached + rootBound;

    public bool Decides(double uniform) => isTried && (uniform * Bound < attached || rootBound == 0);

    /// <summary>What turns a root's weight into its conditional probability, in a step that was not spared and found this total.</summary>
    public double RootScale(double total) => isTried ? 1 / total * (Bound / rootBound) : 1 / total;

    /// <summary>
    /// Likewise the probability of background, 1 / (A + R). The spared steps count 1 / (A + B), and this one the remainder.
    /// </summary>
    public double Background(double total) => isTried ? (1 / Bound) + (((1 / total) - (1 / Bound)) * Bound / rootBound) : 1 / total;
}
