using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// A state of the mixture. Each site owns a stretch of one array, in which the taken seats lie cluster by cluster, so
/// a cluster is a span and the clusters that a seat could join are adjacent. A <em>place</em> is an index into that array.
/// </summary>
internal sealed class Clustering
{
    private readonly Seat[] seats;
    private readonly int[] taken;

    // At the place where a cluster opens, its size; elsewhere, minus the distance back to that place.
    private readonly int[] sizes;
    private readonly (int Start, int End)[] sites;
    private readonly int[] placeOfPeak;

    public Clustering(Mixture mixture)
    {
        seats = mixture.Seats;
        taken = new int[seats.Length];
        sizes = new int[seats.Length];
        placeOfPeak = Arrays.Filled(mixture.PeakCount, -1);
        sites = new (int, int)[mixture.SiteCount];
        foreach (var seat in seats)
            sites[seat.Site].End++;
        for (int site = 0, start = 0; site < sites.Length; site++)
        {
            var length = sites[site].End;
            sites[site] = (start, start);
            start += length;
        }
    }

    public int SeatOf(int peak) => taken[placeOfPeak[peak]];

    /// <summary>The places of a site's taken seats. Its first cluster opens at the start.</summary>
    public (int Start, int End) PlacesOf(int site) => sites[site];

    /// <summary>The seats of the cluster that opens at a place.</summary>
    public ReadOnlySpan<int> ClusterAt(int place) => taken.AsSpan(place, sizes[place]);

    /// <summary>Where the peak's cluster opens.</summary>
    public int PlaceOfCluster(int peak) => placeOfPeak[peak] + Math.Min(0, sizes[placeOfPeak[peak]]);

    public ReadOnlySpan<int> ClusterOf(int peak) => ClusterAt(PlaceOfCluster(peak));

    /// <summary>Seats a peak in a new cluster, and returns where that opens.</summary>
    public int Open(int seat)
    {
        var place = sites[seats[seat].Site].End++;
        Put(place, seat, 1);
        return place;
    }

    /// <summary>Seats a peak in the cluster that opens at a place.</summary>
    public void Join(int seat, int place)
    {
        var size = sizes[place]++;
        for (var i = sites[seats[seat].Site].End++; i > place + size; i--)
            Put(i, taken[i - 1], sizes[i - 1]);
        Put(place + size, seat, -size);
    }

    /// <summary>The cluster's last member fills the gap, and the site's later clusters move up.</summary>
    public void Remove(int peak)
    {
        var place = placeOfPeak[peak];
        var opening = PlaceOfCluster(peak);
        var last = opening + --sizes[opening];
        var end = --sites[seats[taken[place]].Site].End;
        Put(place, taken[last], sizes[place]);
        for (var i = last; i < end; i++)
            Put(i, taken[i + 1], sizes[i + 1]);
        placeOfPeak[peak] = -1;
    }

    /// <summary>The paper's filter g: whether every more abundant isotopologue of the peak's adduct is in its cluster.</summary>
    public bool IsGood(int peak)
    {
        ref readonly var seat = ref seats[SeatOf(peak)];
        if (seat.Rank == 0)
            return true;
        var missing = (1 << seat.Rank) - 1;
        foreach (var member in ClusterOf(peak))
        {
            if (seats[member].Ion == seat.Ion)
                missing &= ~(1 << seats[member].Rank);
        }

        return missing == 0;
    }

    private void Put(int place, int seat, int size)
    {
        taken[place] = seat;
        sizes[place] = size;
        placeOfPeak[seats[seat].Peak] = place;
    }
}
