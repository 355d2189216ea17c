using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Consensus;

/// <summary>One run's profiles, as the cohort's peaks find them.</summary>
/// <param name="RowOfPeak">-1 for a peak that the run's table lacks.</param>
internal sealed record RunShapes(PackedProfiles Profiles, int[] RowOfPeak)
{
    public float HeightOf(int peak) => RowOfPeak[peak] is >= 0 and var row ? Profiles.Heights[row] : 0;
}

/// <summary>
/// Consensus cliques with their members' profiles in the runs that show them best, for their cosines. The members of all the cliques
/// stand in one list.
/// </summary>
/// <param name="Views">The first has each member's profile in the best run of its clique, the second in the next best, and so on.</param>
internal sealed record ShapedCliques(int[] Sizes, int[] Peaks, double[] Mz, double[] LogIntensity, PackedProfiles[] Views)
{
    private const int MaxViews = 4;

    /// <summary>The runs that show most members, and among equals the strongest member highest.</summary>
    public static int[] BestRuns(int[] members, Votes votes, RunShapes[] runs)
    {
        var merits = new double[runs.Length];
        foreach (var peak in members)
        {
            var cliques = votes[peak];
            for (var run = 0; run < merits.Length; run++)
                merits[run] += cliques[run] >= 0 ? 1 : 0;
        }

        for (var run = 0; run < merits.Length; run++)
            merits[run] += 1 - (1 / Math.Log(Math.E + runs[run].HeightOf(members[0])));
        var best = new int[Math.Min(members.Length > 1 ? MaxViews : 1, runs.Length)];
        for (var view = 0; view < best.Length; view++)
        {
            best[view] = Array.IndexOf(merits, merits.Max());
            merits[best[view]] = -1;
        }

        return best;
    }

    /// <param name="bestRuns">For each clique.</param>
    public static ShapedCliques Of(Clique[] cliques, int[][] bestRuns, RunShapes[] runs)
    {
        var peaks = Arrays.Join(cliques, clique => clique.Peaks);
        int[][] runsOfMember = [.. cliques.SelectMany((clique, c) => Enumerable.Repeat(bestRuns[c], clique.Count))];
        var views = Enumerable
            .Range(0, bestRuns.Max(own => own.Length))
            .Select(view =>
                PackedProfiles.Gather(peaks.Length, member =>
                    view < runsOfMember[member].Length && runs[runsOfMember[member][view]] is var run
                        ? (run.Profiles, run.RowOfPeak[peaks[member]])
                        : (runs[0].Profiles, -1)
                )
            );
        return new ShapedCliques(
            Array.ConvertAll(cliques, clique => clique.Count),
            peaks,
            Arrays.Join(cliques, clique => clique.Mz),
            Arrays.Join(cliques, clique => clique.LogIntensity),
            [.. views]
        );
    }

    /// <summary>
    /// Cosines are averaged as in <see cref="ShapeAverager"/>. A pair that no view shows gains nothing and loses nothing.
    /// </summary>
    public IEnumerable<Clique> Measure()
    {
        var start = 0;
        foreach (var size in Sizes)
        {
            var members = start..(start + size);
            var views = Array.ConvertAll(Views, view => Enumerable.Range(start, size).Select(view.Unpack).ToArray());
            var gains = new List<float>();
            for (var weaker = 1; weaker < size; weaker++)
            {
                for (var stronger = 0; stronger < weaker; stronger++)
                    gains.Add(Gain(views, weaker, stronger));
            }

            yield return new Clique(Peaks[members], Mz[members], LogIntensity[members], [.. gains]);
            start += size;
        }
    }

    private static float Gain(ElutionProfile[][] views, int first, int second)
    {
        var sum = 0.0;
        var weights = 0.0;
        foreach (var view in views)
        {
            var weight = ShapeAverager.Weight(view[first], view[second]);
            sum += weight > 0 ? weight * view[first].Cosine(view[second]) : 0;
            weights += weight;
        }

        return weights > 0 ? SimilarityNetwork.GainOf(sum / weights) : 0;
    }
}
