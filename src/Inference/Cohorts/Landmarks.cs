using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>The strongest features of a run or of a whole cohort, strongest first. Drift is measured on these alone.</summary>
internal sealed record Landmarks(double[] Mz, double[] RtSeconds, double[] LogIntensity)
{
    private const int MaxCount = 3000;

    public int Count => Mz.Length;

    public static Landmarks Of(Run run)
    {
        var places = Arrays.Inverse(run.Rows);
        var logIntensity = Array.ConvertAll(places, place => Math.Log(Run.Mean(run.IntensitiesOf(place))));
        return Strongest(run.Mz.At(places), run.RtSeconds.At(places), logIntensity);
    }

    public static Landmarks Strongest(double[] mz, double[] rtSeconds, double[] logIntensity)
    {
        int[] kept =
        [
            .. Arrays
                .SortOrder(Array.ConvertAll(logIntensity, value => -value))
                .Take(MaxCount)
                .Where(row => double.IsFinite(logIntensity[row])),
        ];
        return new Landmarks(mz.At(kept), rtSeconds.At(kept), logIntensity.At(kept));
    }

    /// <summary>Every pair of one of these and one of the others that lie within both tolerances.</summary>
    public List<LandmarkPair> PairsWith(Landmarks others, double tolerancePpm, double toleranceSeconds)
    {
        var index = new MzIndex(others.Mz);
        var pairs = new List<LandmarkPair>();
        for (var own = 0; own < Count; own++)
        {
            foreach (var other in index.Near(Mz[own], tolerancePpm))
            {
                var ppm = MzIndex.ErrorPpm(Mz[own], others.Mz[other]);
                var seconds = RtSeconds[own] - others.RtSeconds[other];
                if (Math.Abs(ppm) <= tolerancePpm && Math.Abs(seconds) <= toleranceSeconds)
                    pairs.Add(new LandmarkPair(own, other, ppm, seconds));
            }
        }

        return pairs;
    }
}

/// <summary>Two landmarks that may be one ion, and by how much the first lies above and after the second.</summary>
internal readonly record struct LandmarkPair(int Own, int Other, double Ppm, double Seconds);
