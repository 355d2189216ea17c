using System.Text;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// The features of one table before alignment: a single injection, or a batch that was aligned on its own.
/// </summary>
/// <param name="Columns">The table's own names for its samples.</param>
/// <param name="Mz">Ascending, so that a range of m/z is a stretch of each array.</param>
/// <param name="Rows">Each feature's row in the table.</param>
/// <param name="PackedIds">By row, in UTF-8, one after another, because a thousand runs are held at once.</param>
internal sealed record Run(string[] Columns, double[] Mz, double[] RtSeconds, float[] Intensities, int[] Rows, byte[] PackedIds)
{
    public const char IdSeparator = '\0';

    public int SampleCount => Columns.Length;

    public int Count => Mz.Length;

    public static Run Of(FeatureTable table)
    {
        var rows = Arrays.SortOrder(table.Mz);
        var ids = Encoding.UTF8.GetBytes(string.Join(IdSeparator, table.Ids));
        return new Run(
            table.Samples,
            table.Mz.At(rows),
            table.RtSeconds.At(rows),
            table.Intensities.RowsAt(rows, table.Samples.Length),
            rows,
            ids
        );
    }

    public static double Mean(ReadOnlySpan<float> intensities)
    {
        var total = 0.0;
        foreach (var intensity in intensities)
            total += intensity;
        return total / intensities.Length;
    }

    public FeatureTable ToTable()
    {
        var places = Arrays.Inverse(Rows);
        return new FeatureTable(
            IdText().Split(IdSeparator),
            Mz.At(places),
            RtSeconds.At(places),
            Columns,
            Intensities.RowsAt(places, SampleCount)
        );
    }

    /// <summary>All ids, with <see cref="IdSeparator"/> between them.</summary>
    public string IdText() => Encoding.UTF8.GetString(PackedIds);

    public ReadOnlySpan<float> IntensitiesOf(int place) => Intensities.AsSpan(place * SampleCount, SampleCount);
}
