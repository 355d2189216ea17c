using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>The cohort's features, and which of them each run's features became.</summary>
/// <param name="FeatureOf">By run and row; -1 for a feature that too few runs show.</param>
internal sealed record Alignment(Run[] Runs, Drift[] Drifts, Tolerances Tolerances, FeatureGroup[] Features, int[][] FeatureOf)
{
    /// <summary>Features times samples, of four bytes each.</summary>
    public const long MaxCells = 500_000_000;

    private const int RunsPerCacheLine = 16;

    public long Cells => (long)Features.Length * Runs.Sum(run => run.SampleCount);

    public long LeftOut => FeatureOf.Sum(run => (long)run.AsSpan().Count(-1));

    /// <summary>Stray peaks grow in number with the runs, while real features do not. Up to 50 runs, nothing is left out.</summary>
    public static int UsualMinRuns(int runs) => (runs + 49) / 50;

    public static string IdOf(int feature) => $"F{feature + 1}";

    /// <param name="groupings">For each slice.</param>
    public static Alignment Of(Run[] runs, Drift[] drifts, Tolerances tolerances, MzSlices slices, Grouping[] groupings)
    {
        int[] firstFeatures = [0, .. groupings.Select(grouping => grouping.Groups.Length)];
        Arrays.Accumulate(firstFeatures);
        var featureOf = Array.ConvertAll(runs, run => Arrays.Filled(run.Count, -1));
        var next = new int[groupings.Length];
        foreach (var (r, run) in runs.Index())
        {
            foreach (var (slice, (groupOf, _)) in groupings.Index())
            {
                var (first, count) = slices.Places(slice, r);
                foreach (var row in run.Rows.AsSpan(first, count))
                {
                    if (groupOf[next[slice]++] is >= 0 and var group)
                        featureOf[r][row] = firstFeatures[slice] + group;
                }
            }
        }

        return new Alignment(runs, drifts, tolerances, Arrays.Join(groupings, grouping => grouping.Groups), featureOf);
    }

    /// <summary>Masses and times are rounded as they are written, so that the written table gives the same annotation.</summary>
    public FeatureTable ToTable(string[] samples)
    {
        var intensities = new float[Cells];
        int[] firstColumns = [0, .. Runs.Select(run => run.SampleCount)];
        Arrays.Accumulate(firstColumns);

        // Neighbouring runs fill the same lines of the cache, so one thread takes them.
        Parallel.ForEach(Enumerable.Range(0, Runs.Length).Chunk(RunsPerCacheLine), runs =>
        {
            foreach (var run in runs)
            {
                var featureOf = FeatureOf[run];
                var rows = Runs[run].Rows;
                for (var place = 0; place < rows.Length; place++)
                {
                    var cell = (featureOf[rows[place]] * samples.Length) + firstColumns[run];
                    foreach (var intensity in featureOf[rows[place]] >= 0 ? Runs[run].IntensitiesOf(place) : [])
                        intensities[cell++] = intensity;
                }
            }
        });
        return new FeatureTable(
            [.. Enumerable.Range(0, Features.Length).Select(IdOf)],
            Array.ConvertAll(Features, feature => Math.Round(feature.Mz, 6)),
            Array.ConvertAll(Features, feature => Math.Round(feature.RtSeconds, 3)),
            samples,
            intensities
        );
    }
}
