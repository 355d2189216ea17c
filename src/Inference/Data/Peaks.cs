using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>
/// The features as the models see them: strongest first, whatever the order of the file. A <em>peak</em> is an index
/// into these columns, so the lower of two peaks is the more intense.
/// </summary>
/// <param name="LogIntensity">Natural logarithm of the mean over the samples.</param>
internal sealed record Peaks(double[] Mz, double[] RtSeconds, double[] LogIntensity, int SampleCount, float[] Intensities)
{
    public int Count => Mz.Length;

    public ReadOnlySpan<float> IntensitiesOf(int peak) => Intensities.AsSpan(peak * SampleCount, SampleCount);

    /// <param name="rows">The table's row for each peak.</param>
    public static Peaks From(FeatureTable table, out int[] rows)
    {
        var means = new double[table.Count];
        var weakest = double.MaxValue;
        for (var row = 0; row < table.Count; row++)
        {
            foreach (var intensity in table.IntensitiesOf(row))
                means[row] += (double)intensity / table.Samples.Length;
            if (means[row] > 0)
                weakest = Math.Min(weakest, means[row]);
        }

        // A feature that no sample shows was still found by the peak picker: it counts as the weakest.
        var logIntensity = Array.ConvertAll(means, mean => Math.Log(
                mean > 0 ? mean
                : weakest < double.MaxValue ? weakest
                : 1
            ));
        rows = Arrays.SortOrder(Array.ConvertAll(logIntensity, level => -level));
        Comparison<int> byPlace = (a, b) => (table.Mz[a], table.RtSeconds[a], a).CompareTo((table.Mz[b], table.RtSeconds[b], b));
        for (int start = 0, end; start < rows.Length; start = end)
        {
            end = start + 1;
            while (end < rows.Length && logIntensity[rows[end]] == logIntensity[rows[start]])
                end++;
            rows.AsSpan(start..end).Sort(byPlace);
        }

        return new Peaks(table.Mz, table.RtSeconds, logIntensity, table.Samples.Length, table.Intensities).Select(rows);
    }

    public Peaks Select(int[] peaks) =>
        new(Mz.At(peaks), RtSeconds.At(peaks), LogIntensity.At(peaks), SampleCount, Intensities.RowsAt(peaks, SampleCount));
}
