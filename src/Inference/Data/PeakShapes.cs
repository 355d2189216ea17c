namespace Ionweave.Inference.Data;

/// <summary>The cosine of two peaks' elution profiles. <paramref name="First"/> is the lower peak.</summary>
internal readonly record struct ShapePair(int First, int Second, float Cosine);

/// <summary>How alike the elution profiles of a study's peaks are.</summary>
/// <param name="HasProfile">For each peak, whether the raw runs show it.</param>
/// <param name="Pairs">Sorted. Two co-eluting peaks with profiles and no pair have cosine 0; others are not compared.</param>
internal sealed record PeakShapes(bool[] HasProfile, ShapePair[] Pairs);
