using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>Cuts a cohort's corrected features into ranges of m/z that can be grouped apart, where the spectrum is emptiest.</summary>
internal sealed class MzSlices
{
    public const int UsualSize = 200_000;

    private readonly Run[] runs;
    private readonly (double Lowest, double Highest)[] ppmBounds;
    private readonly List<int> firstBins = [0];

    public MzSlices(Run[] runs, Drift[] drifts, int size = UsualSize)
    {
        this.runs = runs;
        ppmBounds = Array.ConvertAll(drifts, drift => drift.PpmBounds());
        var counts = CountByBin(drifts);
        while (firstBins[^1] < counts.Length)
        {
            var end = firstBins[^1];
            for (var held = 0; end < counts.Length && held < size; end++)
                held += counts[end];
            if (end < counts.Length && counts[end..Math.Min(counts.Length, end + MzSlice.BinsPerMz)] is var ahead)
                end += Array.IndexOf(ahead, ahead.Min()) + 1;
            firstBins.Add(end);
        }
    }

    public int Count => firstBins.Count - 1;

    public MzSlice this[int slice]
    {
        get
        {
            var places = runs.Select((_, run) => Places(slice, run)).ToArray();
            return new MzSlice(
                firstBins[slice],
                firstBins[slice + 1],
                Array.ConvertAll(places, own => own.Count),
                Array.ConvertAll(runs, run => run.SampleCount),
                Stretches(run => run.Mz),
                Stretches(run => run.RtSeconds),
                [
                    .. runs.Zip(places, (run, own) =>
                        new ArraySegment<float>(run.Intensities, own.First * run.SampleCount, own.Count * run.SampleCount)
                    ),
                ],
                Stretches(run => run.Rows)
            );

            ArraySegment<T>[] Stretches<T>(Func<Run, T[]> column) =>
                [.. runs.Zip(places, (run, own) => new ArraySegment<T>(column(run), own.First, own.Count))];
        }
    }

    /// <summary>Of a run's features that could lie in a slice.</summary>
    public (int First, int Count) Places(int slice, int run)
    {
        var first = runs[run].Mz.LowerBound(firstBins[slice] * (1 + (ppmBounds[run].Lowest * 1e-6)) / MzSlice.BinsPerMz);
        return (first, runs[run].Mz.LowerBound(firstBins[slice + 1] * (1 + (ppmBounds[run].Highest * 1e-6)) / MzSlice.BinsPerMz) - first);
    }

    /// <summary>Up to the last bin that has a feature.</summary>
    private int[] CountByBin(Drift[] drifts)
    {
        var counts = new int[2 + runs.Select((run, r) => MzSlice.BinOf(run.Mz[^1] / (1 + (ppmBounds[r].Lowest * 1e-6)))).Max()];
        foreach (var (r, run) in runs.Index())
        {
            // Most features are in one bin under any correction within the bounds.
            var least = 1 / (1 + (ppmBounds[r].Highest * 1e-6));
            var most = 1 / (1 + (ppmBounds[r].Lowest * 1e-6));
            var mz = run.Mz;
            for (var place = 0; place < mz.Length; place++)
            {
                var bin = MzSlice.BinOf(mz[place] * least);
                counts[
                    bin == MzSlice.BinOf(mz[place] * most) ? bin : MzSlice.BinOf(drifts[r].CorrectMz(mz[place], run.RtSeconds[place]))
                ]++;
            }
        }

        return counts[..(counts.AsSpan().LastIndexOfAnyExcept(0) + 1)];
    }
}
