namespace Ionweave.Inference.Data;

/// <summary>
/// A study's features in the order of its file. <paramref name="Intensities"/> holds one row of samples per feature,
/// with 0 for a feature that was not detected in a sample.
/// </summary>
internal sealed record FeatureTable(string[] Ids, double[] Mz, double[] RtSeconds, string[] Samples, float[] Intensities)
{
    public int Count => Ids.Length;

    public bool HasIntensities => Intensities.AsSpan().ContainsAnyExcept(0);

    public ReadOnlySpan<float> IntensitiesOf(int row) => Intensities.AsSpan(row * Samples.Length, Samples.Length);
}
