using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// The features of all runs that could lie in one range of m/z once they are corrected, run after run. They are stretches of the runs' own
/// arrays, and so are sent without being copied.
/// </summary>
/// <param name="Counts">Of each run's features here.</param>
/// <param name="SampleCounts">Of each run.</param>
internal sealed record MzSlice(
    int FirstBin,
    int EndBin,
    int[] Counts,
    int[] SampleCounts,
    ArraySegment<double>[] Mz,
    ArraySegment<double>[] RtSeconds,
    ArraySegment<float>[] Intensities,
    ArraySegment<int>[] Rows
)
{
    public const int BinsPerMz = 50;

    public static int BinOf(double mz) => (int)(BinsPerMz * mz);

    /// <summary>Gives each feature its group, or -1 if it lies in another slice or its group is in too few runs.</summary>
    public Grouping Group(Drift[] drifts, Tolerances tolerances, int minRuns)
    {
        var (sightings, places) = Correct(drifts);
        var (groupOf, groups) = FeatureGrouper.Group(sightings, tolerances);
        var kept = new List<FeatureGroup>();
        var numbers = Arrays.Filled(groups.Length, -1);
        foreach (var (g, group) in groups.Index().Where(group => group.Item.Runs >= minRuns))
        {
            numbers[g] = kept.Count;
            kept.Add(group);
        }

        var keptOf = Arrays.Filled(Counts.Sum(), -1);
        for (var i = 0; i < sightings.Length; i++)
            keptOf[places[i]] = numbers[groupOf[i]];
        return new Grouping(keptOf, [.. kept]);
    }

    /// <summary>Those that lie in the range, each run's in the order of its table, and their places in this slice.</summary>
    private (Sighting[] Sightings, int[] Places) Correct(Drift[] drifts)
    {
        var mz = Arrays.Join(Mz);
        var seconds = Arrays.Join(RtSeconds);
        var intensities = Arrays.Join(Intensities);
        int[] rows = [.. Rows.SelectMany(own => own)];
        int[] places = [.. Enumerable.Range(0, mz.Length)];
        var sightings = new Sighting[mz.Length];
        var count = 0;
        var first = 0;
        var firstCell = 0;
        foreach (var (run, samples) in SampleCounts.Index())
        {
            Array.Sort(rows, places, first, Counts[run]);
            foreach (var place in places.AsSpan(first, Counts[run]))
            {
                // A feature without intensity still gets a place, as the weakest.
                var mean = Run.Mean(intensities.AsSpan(firstCell + ((place - first) * samples), samples));
                sightings[count] = Sighting.Corrected(run, mz[place], seconds[place], Math.Log(Math.Max(mean, 1e-30)), drifts[run]);
                if (BinOf(sightings[count].Mz) is var bin && bin >= FirstBin && bin < EndBin)
                    places[count++] = place;
            }

            first += Counts[run];
            firstCell += Counts[run] * samples;
        }

        return (count == sightings.Length ? sightings : sightings[..count], places);
    }
}
