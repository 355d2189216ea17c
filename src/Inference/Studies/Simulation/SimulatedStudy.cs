using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>Where a simulated feature came from.</summary>
/// <param name="Formula">Of the whole compound; null for a cluster or a side peak.</param>
internal sealed record Origin(Formula? Formula, string Adduct, IsotopeLabel Isotopologue, bool IsInDatabase, FeatureRole Role);

/// <param name="Origins">For each feature; null for background.</param>
/// <param name="Parents">For each feature, the row that it derives from; -1 if there is none, or that was not detected.</param>
internal sealed record SimulatedStudy(FeatureTable Table, Origin?[] Origins, int[] Parents, Compound[] Database);
