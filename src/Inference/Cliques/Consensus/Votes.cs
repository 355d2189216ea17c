using System.Numerics;
using System.Runtime.CompilerServices;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Consensus;

/// <param name="Runs">Those that show both peaks.</param>
/// <param name="Together">Those of them that put both in one clique.</param>
internal readonly record struct Support(int Runs, int Together)
{
    /// <summary>NaN if no run shows both.</summary>
    public double Share => (double)Together / Runs;

    /// <summary>
    /// That the two share a compound, under Jeffreys's prior. So many runs count for more than few, and none for nothing.
    /// </summary>
    public double Odds => (Together + 0.5) / (Runs - Together + 0.5);
}

/// <summary>How each run groups a cohort's peaks.</summary>
/// <param name="Cliques">By peak and then run: the strongest peak of its clique there, or -1 if that run does not show it.</param>
internal sealed record Votes(int RunCount, int[] Cliques)
{
    // Enough for a steady median.
    private const int SampledRuns = 9;

    public int PeakCount => Cliques.Length / RunCount;

    public ReadOnlySpan<int> this[int peak] => Cliques.AsSpan(peak * RunCount, RunCount);

    /// <param name="runs">For each: by row its clique or -1, and by peak its row or -1.</param>
    public static Votes Of((int[] CliqueOfRow, int[] RowOfPeak)[] runs)
    {
        var cliques = new int[checked(runs[0].RowOfPeak.Length * runs.Length)];
        Parallel.For(0, runs.Length, run =>
        {
            var (cliqueOfRow, rowOfPeak) = runs[run];
            var strongest = Arrays.Filled(cliqueOfRow.Length, -1);
            for (var peak = 0; peak < rowOfPeak.Length; peak++)
            {
                var clique = rowOfPeak[peak] < 0 ? -1 : cliqueOfRow[rowOfPeak[peak]];
                if (clique >= 0 && strongest[clique] < 0)
                    strongest[clique] = peak;
                cliques[(peak * runs.Length) + run] = clique < 0 ? -1 : strongest[clique];
            }
        });
        return new Votes(runs.Length, cliques);
    }

    public int RunsShowing(int peak) => RunCount - this[peak].Count(-1);

    public Votes Select(int[] peaks) => new(RunCount, Cliques.RowsAt(peaks, RunCount));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Support Between(int first, int second)
    {
        var a = this[first];
        var b = this[second];
        var runs = Vector<int>.Zero;
        var together = Vector<int>.Zero;
        var run = 0;
        for (; run <= RunCount - Vector<int>.Count; run += Vector<int>.Count)
        {
            var ofFirst = new Vector<int>(a[run..]);
            var ofSecond = new Vector<int>(b[run..]);
            var showsBoth = Vector.GreaterThanOrEqual(ofFirst | ofSecond, Vector<int>.Zero);
            runs -= showsBoth;
            together -= showsBoth & Vector.Equals(ofFirst, ofSecond);
        }

        var support = new Support(Vector.Sum(runs), Vector.Sum(together));
        for (; run < RunCount; run++)
        {
            if ((a[run] | b[run]) >= 0)
                support = new Support(support.Runs + 1, support.Together + (a[run] == b[run] ? 1 : 0));
        }

        return support;
    }

    /// <summary>
    /// Places a peak where its cliques usually have their strongest peak. So broad peaks that belong together lie together, however far
    /// apart their own apexes are.
    /// </summary>
    public Elution ElutionOf(int peak, double[] rtSeconds, double widthSeconds)
    {
        Span<double> seconds = stackalloc double[SampledRuns];
        var count = 0;
        foreach (var strongest in this[peak])
        {
            if (strongest >= 0 && count < SampledRuns)
                seconds[count++] = rtSeconds[strongest];
        }

        seconds[..count].Sort();
        var usual = count > 0 ? seconds[count / 2] : rtSeconds[peak];
        return new Elution(usual, Math.Min(usual, rtSeconds[peak]) - widthSeconds, Math.Max(usual, rtSeconds[peak]) + widthSeconds);
    }

    /// <summary>For each run: of the links within these cliques whose peaks it shows, how many it supports.</summary>
    public (long Links, long Supported)[] ByRun(IEnumerable<int[]> cliques)
    {
        var tallies = new (long Links, long Supported)[RunCount];
        var seen = new int[PeakCount];
        foreach (var members in cliques.Where(members => members.Length > 1))
        {
            for (var run = 0; run < RunCount; run++)
            {
                var shown = 0;
                foreach (var peak in members)
                {
                    if (Cliques[(peak * RunCount) + run] is not (>= 0 and var clique))
                        continue;
                    tallies[run].Links += shown++;
                    tallies[run].Supported += seen[clique]++;
                }

                foreach (var peak in members)
                    seen[Math.Max(0, Cliques[(peak * RunCount) + run])] = 0;
            }
        }

        return tallies;
    }
}
