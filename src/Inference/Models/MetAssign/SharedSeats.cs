namespace Ionweave.Inference.Models.MetAssign;

/// <summary>Each peak's seats at the sites that another peak can reach too. Any other seat is only ever taken alone.</summary>
internal sealed class SharedSeats
{
    private readonly (int Seat, int Site)[] seats;
    private readonly int[] starts;

    public SharedSeats(Mixture mixture)
    {
        var lastPeak = new int[mixture.SiteCount];
        var peakCounts = new int[mixture.SiteCount];
        foreach (var seat in mixture.Seats)
        {
            if (peakCounts[seat.Site] == 0 || lastPeak[seat.Site] != seat.Peak)
            {
                lastPeak[seat.Site] = seat.Peak;
                peakCounts[seat.Site] = peakCounts[seat.Site] + 1;
            }
        }

        var found = new List<(int, int)>();
        starts = new int[mixture.PeakCount + 1];
        for (var seat = 0; seat < mixture.Seats.Length; seat++)
        {
            if (peakCounts[mixture.Seats[seat].Site] > 1)
                found.Add((seat, mixture.Seats[seat].Site));
            starts[mixture.Seats[seat].Peak + 1] = found.Count;
        }

        seats = [.. found];
        for (var peak = 0; peak < mixture.PeakCount; peak++)
            MostOfAPeak = Math.Max(MostOfAPeak, starts[peak + 1] - starts[peak]);
    }

    public int MostOfAPeak { get; }

    /// <summary>In the order of their sites.</summary>
    public ReadOnlySpan<(int Seat, int Site)> Of(int peak) => seats.AsSpan(starts[peak], starts[peak + 1] - starts[peak]);

    /// <summary>A peak has several seats at one site where a formula's ions or isotopologues lie within the mass window.</summary>
    public ReadOnlySpan<(int Seat, int Site)> At(int peak, int site)
    {
        var start = starts[peak];
        var high = starts[peak + 1];
        while (start < high)
        {
            var middle = (start + high) >>> 1;
            if (seats[middle].Site < site)
                start = middle + 1;
            else
                high = middle;
        }

        var end = start;
        while (end < starts[peak + 1] && seats[end].Site == site)
            end++;
        return seats.AsSpan(start, end - start);
    }
}
