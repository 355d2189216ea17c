using Ionweave.Inference.Data;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// The features of one table before alignment: a single injection, or a batch that was aligned on its own.
/// A thousand of these are held at once, so the ids share one string.
/// </summary>
internal sealed class Run
{
    private const char IdSeparator = '\0';

    private readonly string ids;
    private readonly float[] intensities;

    public Run(FeatureTable table)
    {
        Columns = table.Samples;
        Mz = table.Mz;
        RtSeconds = table.RtSeconds;
        intensities = table.Intensities;
        ids = string.Join(IdSeparator, table.Ids);
    }

    /// <summary>The table's own names for its samples.</summary>
    public string[] Columns { get; }

    public int SampleCount => Columns.Length;

    public double[] Mz { get; }

    public double[] RtSeconds { get; }

    public int Count => Mz.Length;

    public string[] Ids() => ids.Split(IdSeparator);

    public ReadOnlySpan<float> IntensitiesOf(int row) => intensities.AsSpan(row * SampleCount, SampleCount);

    public double MeanIntensity(int row)
    {
        var total = 0.0;
        foreach (var intensity in IntensitiesOf(row))
            total += intensity;
        return total / SampleCount;
    }
}
