using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Averages the cosines of co-eluting peaks over the runs that show both, trusting a run by the weaker peak's height.</summary>
internal sealed class ShapeAverager
{
    /// <summary>Fewer scans make no shape.</summary>
    public const int MinScans = 3;

    private readonly int[] byTime;
    private readonly double[] seconds;
    private readonly double reachSeconds;
    private readonly int firstPeaks;
    private readonly bool[] hasProfile;
    private readonly (float Mean, float Weight)[]?[] laterPeaks;

    /// <param name="reachSeconds">Peaks whose apexes are further apart are not compared.</param>
    /// <param name="firstPeaks">Only so many of the earliest peaks are compared with later ones.</param>
    public ShapeAverager(double[] rtSeconds, double reachSeconds, int firstPeaks = int.MaxValue)
    {
        this.firstPeaks = firstPeaks;
        byTime = Arrays.SortOrder(rtSeconds);
        seconds = rtSeconds.At(byTime);
        this.reachSeconds = reachSeconds;
        hasProfile = new bool[byTime.Length];
        laterPeaks = new (float, float)[]?[byTime.Length];
        for (var i = 0; i < byTime.Length; i++)
            PairCount += LaterCount(i);
    }

    public long PairCount { get; }

    public static double Weight(ElutionProfile first, ElutionProfile second) => Math.Sqrt(Math.Min(first.Height, second.Height));

    public void Add(ElutionProfile[] run)
    {
        var profiles = run.At(byTime);
        for (var i = 0; i < profiles.Length; i++)
        {
            if (profiles[i].ScansSeen < MinScans)
                continue;
            hasProfile[byTime[i]] = true;
            var pairs = laterPeaks[i] ??= new (float, float)[LaterCount(i)];
            for (var k = 0; k < pairs.Length; k++)
            {
                if (profiles[i + 1 + k] is not { ScansSeen: >= MinScans } other)
                    continue;
                var weight = (float)Weight(profiles[i], other);
                pairs[k].Weight += weight;
                pairs[k].Mean += ((float)profiles[i].Cosine(other) - pairs[k].Mean) * (weight / pairs[k].Weight);
            }
        }
    }

    public PeakShapes Finish()
    {
        var pairs = new List<ShapePair>();
        for (var i = 0; i < byTime.Length; i++)
        {
            var later = laterPeaks[i] ?? [];
            for (var k = 0; k < later.Length; k++)
            {
                if (later[k].Mean > 0)
                    pairs.Add(new ShapePair(Math.Min(byTime[i], byTime[i + 1 + k]), Math.Max(byTime[i], byTime[i + 1 + k]), later[k].Mean));
            }
        }

        var sorted = pairs.ToArray();
        Array.Sort(Array.ConvertAll(sorted, pair => ((long)pair.First << 32) + pair.Second), sorted);
        return new PeakShapes(hasProfile, sorted);
    }

    private int LaterCount(int i) => i >= firstPeaks ? 0 : seconds.LowerBound(Math.BitIncrement(seconds[i] + reachSeconds)) - i - 1;
}
