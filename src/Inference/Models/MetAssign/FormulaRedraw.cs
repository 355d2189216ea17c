using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// Gives a whole cluster another formula, as the released program does; peak by peak, a cluster would have to dissolve
/// first. Its peaks' seats depend on one another through intensity, so this is a Metropolis-Hastings move.
/// </summary>
internal sealed class FormulaRedraw(Mixture mixture, MixtureDensity density, SharedSeats shared, Clustering state)
{
    private readonly Seat[] seats = mixture.Seats;
    private readonly int[] proposal = new int[mixture.PeakCount];

    /// <summary>Acts where the peak is the first of a cluster of several, which the move itself never changes.</summary>
    public void TryAt(int peak, ref RandomStream random)
    {
        if (shared.Of(peak).Length < 2 || state.ClusterOf(peak) is not { Length: > 1 } members)
            return;
        foreach (var member in members)
        {
            if (seats[member].Peak < peak)
                return;
        }

        var from = seats[members[0]].Site;
        var to = DrawOtherSite(peak, members, ref random);
        if (to < 0)
            return;
        var proposed = proposal.AsSpan(0, members.Length);
        var backToForth = 1.0;
        for (var i = 0; i < members.Length; i++)
        {
            var choices = shared.At(seats[members[i]].Peak, to);
            proposed[i] = choices[random.Next(choices.Length)].Seat;
            backToForth *= (double)choices.Length / shared.At(seats[members[i]].Peak, from).Length;
        }

        if (random.NextDouble() >= backToForth * Math.Exp(density.LogCluster(proposed) - density.LogCluster(members)))
            return;
        foreach (var seat in proposed)
            state.Remove(seats[seat].Peak);
        var place = state.Open(proposed[0]);
        foreach (var seat in proposed[1..])
            state.Join(seat, place);
    }

    /// <summary>Uniform over the other sites that can seat every member, which are as many from there; -1 if there is none.</summary>
    private int DrawOtherSite(int peak, ReadOnlySpan<int> members, ref RandomStream random)
    {
        int drawn = -1;
        int count = 0;
        int previous = -1;
        foreach (var (_, site) in shared.Of(peak))
        {
            if (site != previous && site != seats[members[0]].Site && SeatsAll(site, peak, members) && random.Next(++count) == 0)
                drawn = site;
            previous = site;
        }

        return drawn;
    }

    private bool SeatsAll(int site, int seated, ReadOnlySpan<int> members)
    {
        foreach (var member in members)
        {
            if (seats[member].Peak != seated && shared.At(seats[member].Peak, site).IsEmpty)
                return false;
        }

        return true;
    }
}
