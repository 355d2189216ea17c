using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>The distribution of one unseated peak over the seats of old and new clusters, given the others (equations 1 to 8).</summary>
internal sealed class PeakConditional
{
    // A cluster that is this far below a new one in log weight would be drawn less than once in 1e13 tries.
    private const double NegligibleLogRatio = -30;

    private readonly int[] firstSeats;
    private readonly MixtureDensity density;
    private readonly SharedSeats shared;
    private readonly Clustering state;

    // A new cluster's weight does not depend on the state: its total for each peak, and the running share of each seat.
    private readonly double[] logNewCluster;
    private readonly double[] newClusterShares;

    // Of the peak that was last weighed. Weights are relative to the highest.
    private (int Seat, int Place, double Weight)[] joins = new (int, int, double)[16];
    private int peak;
    private int joinCount;
    private double logHighest;
    private double total;

    public PeakConditional(Mixture mixture, MixtureDensity density, SharedSeats shared, Clustering state)
    {
        firstSeats = mixture.FirstSeats;
        this.density = density;
        this.shared = shared;
        this.state = state;
        logNewCluster = new double[mixture.PeakCount];
        newClusterShares = new double[mixture.Seats.Length];
        for (var each = 0; each < mixture.PeakCount; each++)
            logNewCluster[each] = SumNewClusters(firstSeats[each], firstSeats[each + 1]);
    }

    public void Weigh(int unseated)
    {
        peak = unseated;
        joinCount = 0;
        logHighest = logNewCluster[unseated];
        var negligible = logHighest + NegligibleLogRatio;
        foreach (var (seat, site) in shared.Of(peak))
        {
            var (place, end) = state.PlacesOf(site);
            while (place < end)
            {
                var members = state.ClusterAt(place);
                if (density.LogJoin(seat, members, negligible) is var logWeight && logWeight >= negligible)
                {
                    if (joinCount == joins.Length)
                        Array.Resize(ref joins, 2 * joinCount);
                    joins[joinCount++] = (seat, place, logWeight);
                    logHighest = logWeight > logHighest ? logWeight : logHighest;
                }

                place += members.Length;
            }
        }

        total = Relative(logNewCluster[peak]);
        foreach (ref var join in joins.AsSpan(0, joinCount))
        {
            join.Weight = Relative(join.Weight);
            total += join.Weight;
        }
    }

    /// <summary>Seats the peak that was last weighed.</summary>
    public void Draw(ref RandomStream random)
    {
        var left = random.NextDouble() * total;
        foreach (var join in joins.AsSpan(0, joinCount))
        {
            if ((left -= join.Weight) >= 0)
                continue;
            state.Join(join.Seat, join.Place);
            return;
        }

        var low = firstSeats[peak];
        var high = firstSeats[peak + 1] - 1;
        var share = random.NextDouble();
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (newClusterShares[middle] <= share)
                low = middle + 1;
            else
                high = middle;
        }

        state.Open(low);
    }

    private double Relative(double logWeight) => logWeight == logHighest ? 1 : Math.Exp(logWeight - logHighest);

    private double SumNewClusters(int first, int end)
    {
        double highest = double.NegativeInfinity;
        double sum = 0;
        for (var seat = first; seat < end; seat++)
            highest = Math.Max(highest, density.LogAlone(seat));
        for (var seat = first; seat < end; seat++)
        {
            sum += Math.Exp(density.LogAlone(seat) - highest);
            newClusterShares[seat] = sum;
        }
        for (var seat = first; seat < end; seat++)
            newClusterShares[seat] /= sum;
        return highest + Math.Log(sum);
    }
}
