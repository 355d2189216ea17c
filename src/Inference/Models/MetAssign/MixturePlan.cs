using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// Cuts the mixture into parts that are independent. A formula's peaks fall into <em>sites</em> wherever a long gap in time
/// parts them, and no cluster spans two. Peaks that are linked through sites form a <em>component</em>; the Dirichlet process
/// has one factor for each cluster, so components can be sampled apart with no further approximation.
/// </summary>
internal sealed class MixturePlan
{
    /// <summary>In standard deviations of time. A peak joins a lone one across this gap at exp(-56) of its weight without it.</summary>
    public const double GapDeviations = 15;

    // Section 2.2: priors that are meant to be flat.
    private const double TimePriorPrecision = 1e-5;
    private const double IntensityPriorPrecision = 1e-14;

    private const int ShardSeats = 8000;

    private readonly Peaks peaks;
    private readonly MixturePriors priors;
    private readonly int[] firstPositions;

    /// <param name="positions">In any order.</param>
    /// <param name="isUnsharded">Whether to keep one site for each formula, and one shard.</param>
    public MixturePlan(Peaks peaks, int formulaCount, Position[] positions, MetAssignSettings settings, bool isUnsharded = false)
    {
        this.peaks = peaks;
        priors = new MixturePriors(
            Math.Log(settings.Concentration / formulaCount),
            peaks.RtSeconds.Average(),
            new Hierarchy(TimePriorPrecision, Math.Pow(settings.TimeSdSeconds, -2)),
            MeanIntensities(peaks),
            new Hierarchy(IntensityPriorPrecision, Math.Pow(settings.IntensitySd, -2))
        );

        var byPeak = new Buckets(Array.ConvertAll(positions, position => position.Peak), peaks.Count);
        Positions = positions.At(byPeak.Range(0, peaks.Count - 1));
        firstPositions = new int[peaks.Count + 1];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            if (byPeak[peak].Length > Pick.MaxSeats)
                throw new NotSupportedException($"A feature matches over {Pick.MaxSeats:N0} ions. Lower --ppm, or use a smaller database.");
            firstPositions[peak + 1] = firstPositions[peak] + byPeak[peak].Length;
        }

        var byTime = Arrays.SortOrder(peaks.RtSeconds);
        Sites = new int[Positions.Length];
        Components = new int[peaks.Count];
        SiteCount = FindSites(byTime, formulaCount, isUnsharded ? double.PositiveInfinity : GapDeviations * settings.TimeSdSeconds);
        for (var peak = 0; peak < peaks.Count; peak++)
            Array.Sort(Sites, Positions, firstPositions[peak], PositionsOf(peak).Count);
        Shards = Pack(byTime, isUnsharded ? int.MaxValue : ShardSeats);
    }

    /// <summary>In the order of their peaks, and of their sites within a peak.</summary>
    public Position[] Positions { get; }

    /// <summary>For each position. Sites are numbered in the order of time.</summary>
    public int[] Sites { get; }

    public int SiteCount { get; }

    /// <summary>For each peak, the strongest peak of its component.</summary>
    public int[] Components { get; }

    /// <summary>
    /// The peaks of each shard in the order of time, so that a sweep finds its sites in the cache. A peak with no position is in none.
    /// </summary>
    public int[][] Shards { get; }

    public (int First, int Count) PositionsOf(int peak) => (firstPositions[peak], firstPositions[peak + 1] - firstPositions[peak]);

    /// <summary>The positions of these peaks, in the order of the seats of their mixture.</summary>
    public int[] PositionsOf(int[] members)
    {
        var positions = new List<int>();
        foreach (var peak in members)
        {
            for (var position = firstPositions[peak]; position < firstPositions[peak + 1]; position++)
                positions.Add(position);
        }

        return [.. positions];
    }

    /// <param name="members">Whole components.</param>
    public Mixture ToMixture(int[] members)
    {
        var positions = PositionsOf(members);
        var localSites = new int[SiteCount];
        var siteCount = 0;
        foreach (var position in positions)
            localSites[Sites[position]] = 1;
        for (var site = 0; site < localSites.Length; site++)
        {
            var count = localSites[site];
            localSites[site] = siteCount;
            siteCount += count;
        }

        var seats = new Seat[positions.Length];
        var firstSeats = new int[members.Length + 1];
        for (var local = 0; local < members.Length; local++)
        {
            firstSeats[local + 1] = firstSeats[local] + PositionsOf(members[local]).Count;
            for (var seat = firstSeats[local]; seat < firstSeats[local + 1]; seat++)
            {
                ref readonly var position = ref Positions[positions[seat]];
                var logWeight = Math.Log(position.Prior * position.MassLikelihood);
                seats[seat] = new Seat(local, localSites[Sites[positions[seat]]], position.Ion, position.Rank, position.Share, logWeight);
            }
        }

        var selected = peaks.Select(members);
        return new Mixture(members[0], selected.RtSeconds, selected.Intensities, seats, firstSeats, siteCount, priors);
    }

    /// <summary>Of the peaks that each replicate shows.</summary>
    private static double[] MeanIntensities(Peaks peaks)
    {
        var sums = new double[peaks.SampleCount];
        var counts = new int[peaks.SampleCount];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            var row = peaks.IntensitiesOf(peak);
            for (var sample = 0; sample < row.Length; sample++)
            {
                sums[sample] += row[sample];
                counts[sample] += row[sample] > 0 ? 1 : 0;
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / Math.Max(1, count))];
    }

    private int FindSites(int[] byTime, int formulaCount, double gapSeconds)
    {
        var latest = Arrays.Filled(formulaCount, (Peak: -1, Site: -1));
        var components = new DisjointSets(peaks.Count);
        var siteCount = 0;
        foreach (var peak in byTime)
        {
            for (var p = firstPositions[peak]; p < firstPositions[peak + 1]; p++)
            {
                ref var last = ref latest[Positions[p].Formula];
                if (last.Peak >= 0 && peaks.RtSeconds[peak] - peaks.RtSeconds[last.Peak] <= gapSeconds)
                    components.Join(peak, last.Peak);
                else
                    last.Site = siteCount++;
                last.Peak = peak;
                Sites[p] = last.Site;
            }
        }

        components.SetOfEach().CopyTo(Components, 0);
        return siteCount;
    }

    /// <summary>Whole components, in the order in which their strongest peaks elute.</summary>
    private int[][] Pack(int[] byTime, int maxSeats)
    {
        var seatsOfComponent = new long[peaks.Count];
        for (var peak = 0; peak < peaks.Count; peak++)
            seatsOfComponent[Components[peak]] += PositionsOf(peak).Count;
        var shardOfComponent = Arrays.Filled(peaks.Count, -1);
        var shardCount = 0;
        var seats = (long)maxSeats;
        foreach (var peak in byTime)
        {
            if (seatsOfComponent[peak] == 0)
                continue;
            if (seats + seatsOfComponent[peak] > maxSeats)
            {
                shardCount++;
                seats = 0;
            }
            shardOfComponent[peak] = shardCount - 1;
            seats += seatsOfComponent[peak];
        }

        var members = new Buckets(shardOfComponent.At(Components.At(byTime)), shardCount);
        return [.. Enumerable.Range(0, shardCount).Select(shard => byTime.At(members[shard]))];
    }
}
