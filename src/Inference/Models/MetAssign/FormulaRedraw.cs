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
    private readonly int[] sites = new int[shared.MostOfAPeak];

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
        var own = seats[members[0]].Site;
        var count = 0;
        foreach (var (_, site) in shared.Of(peak))
        {
            if (site != own && (count == 0 || sites[count - 1] != site))
                sites[count++] = site;
        }

        foreach (var member in members)
        {
            if (seats[member].Peak != peak)
                count = KeepShared(count, shared.Of(seats[member].Peak));
        }

        var drawn = -1;
        for (var i = 0; i < count; i++)
            drawn = random.Next(i + 1) == 0 ? sites[i] : drawn;
        return drawn;
    }

    /// <summary>Narrows the first sites to those among another peak's, and returns how many are left.</summary>
    private int KeepShared(int count, ReadOnlySpan<(int Seat, int Site)> others)
    {
        var kept = 0;
        var next = 0;
        var other = 0;
        while (next < count && other < others.Length)
        {
            // Without branches, which could not be predicted.
            var site = sites[next];
            var otherSite = others[other].Site;
            sites[kept] = site;
            kept += site == otherSite ? 1 : 0;
            next += site <= otherSite ? 1 : 0;
            other += site > otherSite ? 1 : 0;
        }

        return kept;
    }
}
