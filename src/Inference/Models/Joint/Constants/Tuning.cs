namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>
/// The joint model's fixed values. Each stands in one of these records with its unit, and with its origin unless that is the usual one:
/// chosen by trial on the standards, the liver and the simulated tables of docs/measurements.md. Intensities are natural logarithms.
/// </summary>
internal static class Tuning
{
    public static readonly LawTuning Laws = new();
    public static readonly DerivedTuning Derived = new();
    public static readonly SpectrumTuning Spectra = new();
    public static readonly StartTuning Start = new();
    public static readonly LearningTuning Learning = new();
    public static readonly PruningTuning Pruning = new();
    public static readonly SamplingTuning Sampling = new();
}
