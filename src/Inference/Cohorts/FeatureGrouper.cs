using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// Gathers sightings into cohort features. All runs are seen at once, so none comes first: the strongest free sighting
/// collects the likeliest from each run, then neighbouring groups trade members, and join if they complement each other.
/// </summary>
internal sealed class FeatureGrouper
{
    private const int Recentrings = 3;

    private readonly Sighting[] sightings;
    private readonly Tolerances tolerances;
    private readonly int[] byMz;
    private readonly double[] sortedMz;
    private readonly double[] strengths;
    private readonly bool[] isTaken;
    private readonly int[] choiceOfRun;
    private readonly List<Cluster> clusters = [];

    private FeatureGrouper(Sighting[] sightings, Tolerances tolerances)
    {
        this.sightings = sightings;
        this.tolerances = tolerances;
        var mz = Array.ConvertAll(sightings, sighting => sighting.Mz);
        byMz = Arrays.SortOrder(mz);
        sortedMz = mz.At(byMz);
        strengths = Array.ConvertAll(sightings, sighting => Math.Exp(sighting.LogIntensity / 2));
        isTaken = new bool[sightings.Length];
        choiceOfRun = Arrays.Filled(sightings.Length > 0 ? sightings.Max(sighting => sighting.Run) + 1 : 0, -1);
    }

    public static Grouping Group(Sighting[] sightings, Tolerances tolerances)
    {
        var grouper = new FeatureGrouper(sightings, tolerances);
        foreach (var seed in Arrays.SortOrder(Array.ConvertAll(sightings, sighting => -(double)sighting.LogIntensity)))
        {
            // A group can move away from its seed, which then starts another.
            while (!grouper.isTaken[seed])
                grouper.Grow(seed);
        }

        var neighbours = grouper.Neighbours();
        foreach (var (a, b) in neighbours)
        {
            grouper.Trade(a, b);
            grouper.Trade(b, a);
        }

        foreach (var (a, b) in neighbours)
            grouper.Join(a, b);
        return grouper.Result();
    }

    private void Grow(int seed)
    {
        var cluster = new Cluster([seed]);
        Centre(cluster);
        for (
            var pass = 0;
            pass < Recentrings && Collect(cluster) is { Count: > 0 } members && !members.SequenceEqual(cluster.Members);
            pass++
        )
        {
            cluster.Members = members;
            Centre(cluster);
        }

        cluster.Members.ForEach(member => isTaken[member] = true);
        clusters.Add(cluster);
    }

    /// <summary>The likeliest free sighting of each run.</summary>
    private List<int> Collect(Cluster cluster)
    {
        var reach = cluster.Mz * tolerances.Ppm * 1e-6;
        var runs = new List<int>();
        for (var i = sortedMz.LowerBound(cluster.Mz - reach); i < byMz.Length && sortedMz[i] <= cluster.Mz + reach; i++)
        {
            var candidate = byMz[i];
            if (isTaken[candidate] || Math.Abs(sightings[candidate].RtSeconds - cluster.Seconds) > tolerances.Seconds)
                continue;
            ref var choice = ref choiceOfRun[sightings[candidate].Run];
            if (choice < 0)
                runs.Add(sightings[candidate].Run);
            if (choice < 0 || Cost(candidate, cluster) < Cost(choice, cluster))
                choice = candidate;
        }

        var members = runs.ConvertAll(run => choiceOfRun[run]);
        runs.ForEach(run => choiceOfRun[run] = -1);
        return members;
    }

    /// <summary>Minus the log likelihood under heavy tails. Intensity keeps a peak from being matched with its own shoulder.</summary>
    private double Cost(int member, Cluster cluster)
    {
        var sighting = sightings[member];
        var mass = MzIndex.ErrorPpm(sighting.Mz, cluster.Mz) / tolerances.Scatter.Ppm;
        var time = (sighting.RtSeconds - cluster.Seconds) / tolerances.Scatter.Seconds;
        return (2 * Math.Log((1 + (mass * mass / 3)) * (1 + (time * time / 3)))) + Math.Abs(sighting.Level - cluster.Level);
    }

    /// <summary>A robust mean, in which a stronger sighting counts for more because it is measured better.</summary>
    private void Centre(Cluster cluster)
    {
        for (var pass = 0; pass < (cluster.Members.Count > 2 ? 3 : 1); pass++)
        {
            double mz = 0;
            double mzWeights = 0;
            double seconds = 0;
            double timeWeights = 0;
            double level = 0;
            double weights = 0;
            double squares = 0;
            foreach (var member in cluster.Members)
            {
                var sighting = sightings[member];
                var weight = strengths[member];
                var (ppm, gap) = pass == 0 ? (0, 0) : (MzIndex.ErrorPpm(sighting.Mz, cluster.Mz), sighting.RtSeconds - cluster.Seconds);
                var mzWeight = weight * StudentT.FitWeight(ppm, tolerances.Scatter.Ppm);
                var timeWeight = weight * StudentT.FitWeight(gap, tolerances.Scatter.Seconds);
                mz += mzWeight * sighting.Mz;
                mzWeights += mzWeight;
                seconds += timeWeight * sighting.RtSeconds;
                timeWeights += timeWeight;
                level += weight * sighting.Level;
                squares += weight * gap * gap;
                weights += weight;
            }

            cluster.Mz = mz / mzWeights;
            cluster.Seconds = seconds / timeWeights;
            cluster.Level = level / weights;
            cluster.SpreadSeconds = Math.Sqrt(squares / weights);
        }
    }

    /// <summary>The pairs of groups that could be one ion, nearest first.</summary>
    private (Cluster, Cluster)[] Neighbours()
    {
        var sorted = clusters.OrderBy(cluster => cluster.Mz).ToArray();
        var pairs = new List<(Cluster A, Cluster B)>();
        for (var a = 0; a < sorted.Length; a++)
        {
            for (var b = a + 1; b < sorted.Length && MzIndex.ErrorPpm(sorted[b].Mz, sorted[a].Mz) <= tolerances.Ppm; b++)
            {
                if (Math.Abs(sorted[a].Seconds - sorted[b].Seconds) <= tolerances.WideSeconds)
                    pairs.Add((sorted[a], sorted[b]));
            }
        }

        return [.. pairs.OrderBy(pair => Math.Abs(pair.A.Seconds - pair.B.Seconds))];
    }

    /// <summary>The group that grew first may have taken its neighbour's sighting in runs where it has none of its own.</summary>
    private void Trade(Cluster from, Cluster to)
    {
        if (from.Members.Count < 2 || to.Members.Count < 2)
            return;
        var moving = Lacking(to, from.Members).FindAll(member => Cost(member, to) < Cost(member, from));
        if (moving.Count > 0 && moving.Count < from.Members.Count)
            Move(moving, from, to);
    }

    private void Join(Cluster a, Cluster b)
    {
        var (large, small) = a.Members.Count >= b.Members.Count ? (a, b) : (b, a);
        var gap = Math.Abs(a.Seconds - b.Seconds);
        if (small.Members.Count == 0 || gap > tolerances.WideSeconds)
            return;

        // Two well attested, sharp peaks are isomers, even if each is found in other samples than the other.
        if (small.Members.Count > Math.Max(2, large.Members.Count / 5) && gap > 4 * (a.SpreadSeconds + b.SpreadSeconds))
            return;
        var moving = Lacking(large, small.Members);
        if (moving.Count >= 0.8 * small.Members.Count)
            Move(moving, small, large);
    }

    /// <summary>Those of the sightings whose runs the group lacks.</summary>
    private List<int> Lacking(Cluster cluster, List<int> members)
    {
        cluster.Members.ForEach(member => choiceOfRun[sightings[member].Run] = member);
        var lacking = members.FindAll(member => choiceOfRun[sightings[member].Run] < 0);
        cluster.Members.ForEach(member => choiceOfRun[sightings[member].Run] = -1);
        return lacking;
    }

    private void Move(List<int> members, Cluster from, Cluster to)
    {
        to.Members.AddRange(members);
        from.Members = [.. from.Members.Except(members)];
        Centre(to);
        if (from.Members.Count > 0)
            Centre(from);
    }

    private Grouping Result()
    {
        var kept = clusters.Where(cluster => cluster.Members.Count > 0).OrderBy(cluster => (cluster.Mz, cluster.Seconds)).ToArray();
        var groupOf = new int[sightings.Length];
        for (var group = 0; group < kept.Length; group++)
            kept[group].Members.ForEach(member => groupOf[member] = group);
        return new Grouping(
            groupOf,
            Array.ConvertAll(kept, cluster => new FeatureGroup(cluster.Mz, cluster.Seconds, cluster.Level, cluster.Members.Count))
        );
    }

    private sealed class Cluster(List<int> members)
    {
        public List<int> Members { get; set; } = members;

        public double Mz { get; set; }

        public double Seconds { get; set; }

        public double Level { get; set; }

        public double SpreadSeconds { get; set; }
    }
}
