using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>Cuts a cohort's corrected features into ranges of m/z that can be grouped apart, where the spectrum is emptiest.</summary>
internal sealed class MzSlices
{
    public const int UsualSize = 200_000;

    private const int BinsPerMz = 50;

    private readonly Run[] runs;
    private readonly Drift[] drifts;
    private readonly Buckets[] rowsBySlice;
    private readonly List<int> sizes = [];

    public MzSlices(Run[] runs, Drift[] drifts, int size = UsualSize)
    {
        this.runs = runs;
        this.drifts = drifts;
        var bins = new int[runs.Length][];
        Parallel.For(0, runs.Length, r => bins[r] = BinsOf(runs[r], drifts[r]));
        var counts = new int[bins.Max(run => run.Max()) + 1];
        foreach (var run in bins)
        {
            foreach (var bin in run)
                counts[bin]++;
        }

        var sliceOfBin = new int[counts.Length];
        for (int start = 0, end; start < counts.Length; start = end)
        {
            end = start;
            for (var held = 0; end < counts.Length && held < size; end++)
                held += counts[end];
            if (end < counts.Length && counts[end..Math.Min(counts.Length, end + BinsPerMz)] is var ahead)
                end += Array.IndexOf(ahead, ahead.Min()) + 1;
            sliceOfBin.AsSpan(start..end).Fill(sizes.Count);
            sizes.Add(counts[start..end].Sum());
        }

        rowsBySlice = new Buckets[runs.Length];
        Parallel.For(0, runs.Length, r => rowsBySlice[r] = new Buckets(sliceOfBin.At(bins[r]), Count));
    }

    public int Count => sizes.Count;

    public ReadOnlySpan<int> Rows(int slice, int run) => rowsBySlice[run][slice];

    /// <summary>Run by run, in the order of <see cref="Rows"/>.</summary>
    public Sighting[] Sightings(int slice)
    {
        var sightings = new Sighting[sizes[slice]];
        var next = 0;
        foreach (var (r, run) in runs.Index())
        {
            foreach (var row in Rows(slice, r))
            {
                // A feature without intensity still gets a place, as the weakest.
                var logIntensity = Math.Log(Math.Max(run.MeanIntensity(row), 1e-30));
                sightings[next++] = Sighting.Corrected(r, run.Mz[row], run.RtSeconds[row], logIntensity, drifts[r]);
            }
        }

        return sightings;
    }

    private static int[] BinsOf(Run run, Drift drift)
    {
        var bins = new int[run.Count];
        for (var row = 0; row < bins.Length; row++)
            bins[row] = (int)(BinsPerMz * drift.CorrectMz(run.Mz[row], run.RtSeconds[row]));
        return bins;
    }
}
