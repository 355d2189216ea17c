using Ionweave.Inference.Data;

namespace Ionweave.Inference.Cohorts;

internal enum SampleKind
{
    Sample,
    Blank,
    Qc,
}

/// <param name="Group">Empty if there is none.</param>
internal sealed record SampleRole(SampleKind Kind, string Group)
{
    public static SampleRole Plain { get; } = new(SampleKind.Sample, "");
}

/// <summary>What the blanks and QCs say of one feature.</summary>
/// <param name="Detected">Samples of any kind that show it.</param>
/// <param name="BlankRatio">
/// The mean of its strongest group over the mean of the blanks, with 0 where it was not detected. By group, because a
/// compound that only one treatment has would be diluted by the others. NaN without blanks.
/// </param>
/// <param name="QcRsdPercent">Relative standard deviation over the QCs that show it; NaN if those are fewer than two.</param>
internal readonly record struct FeatureQuality(int Detected, double BlankRatio, bool IsBlank, double QcRsdPercent)
{
    public const double UsualBlankRatio = 3;

    public static FeatureQuality[] Of(FeatureTable table, SampleRole[] roles, double maxBlankRatio)
    {
        var blanks = Columns(SampleKind.Blank);
        var qcs = Columns(SampleKind.Qc);
        var samples = Columns(SampleKind.Sample);
        int[][] groups = [.. (samples.Length > 0 ? samples : qcs).GroupBy(column => roles[column].Group).Select(group => group.ToArray())];
        var quality = new FeatureQuality[table.Count];
        for (var row = 0; row < table.Count; row++)
        {
            var intensities = table.IntensitiesOf(row);
            var strongest = 0.0;
            foreach (var group in groups)
                strongest = Math.Max(strongest, Mean(intensities, group));
            var ratio = strongest / Mean(intensities, blanks);
            quality[row] = new FeatureQuality(
                intensities.Length - intensities.Count(0f),
                ratio,
                ratio <= maxBlankRatio,
                RsdPercent(intensities, qcs)
            );
        }

        return quality;

        int[] Columns(SampleKind kind) => [.. Enumerable.Range(0, roles.Length).Where(column => roles[column].Kind == kind)];
    }

    private static double Mean(ReadOnlySpan<float> intensities, int[] columns)
    {
        var total = 0.0;
        foreach (var column in columns)
            total += intensities[column];
        return total / columns.Length;
    }

    private static double RsdPercent(ReadOnlySpan<float> intensities, int[] columns)
    {
        var seen = new MathNet.Numerics.Statistics.RunningStatistics();
        foreach (var column in columns)
        {
            if (intensities[column] > 0)
                seen.Push(intensities[column]);
        }

        return 100 * seen.StandardDeviation / seen.Mean;
    }
}
