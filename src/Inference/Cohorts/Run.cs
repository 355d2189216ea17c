using System.Text;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// The features of one table before alignment: a single injection, or a batch that was aligned on its own.
/// </summary>
/// <param name="Columns">The table's own names for its samples.</param>
/// <param name="PackedIds">In UTF-8, one after another, because a thousand runs are held at once.</param>
internal sealed record Run(string[] Columns, double[] Mz, double[] RtSeconds, float[] Intensities, byte[] PackedIds)
{
    public const char IdSeparator = '\0';

    public int SampleCount => Columns.Length;

    public int Count => Mz.Length;

    public static Run Of(FeatureTable table) =>
        new(table.Samples, table.Mz, table.RtSeconds, table.Intensities, Encoding.UTF8.GetBytes(string.Join(IdSeparator, table.Ids)));

    public FeatureTable ToTable() => new(IdText().Split(IdSeparator), Mz, RtSeconds, Columns, Intensities);

    /// <summary>All ids, with <see cref="IdSeparator"/> between them.</summary>
    public string IdText() => Encoding.UTF8.GetString(PackedIds);

    public ReadOnlySpan<float> IntensitiesOf(int row) => Intensities.AsSpan(row * SampleCount, SampleCount);

    public double MeanIntensity(int row)
    {
        var total = 0.0;
        foreach (var intensity in IntensitiesOf(row))
            total += intensity;
        return total / SampleCount;
    }
}
