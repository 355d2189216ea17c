using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>A peak's part of a state, in terms that hold in any mixture that has the peak.</summary>
/// <param name="Choice">Which of the peak's seats it takes, from 0.</param>
/// <param name="Cluster">Tells apart the clusters of one site.</param>
internal readonly record struct Seating(int Choice, int Cluster);

/// <summary>The collapsed Gibbs sampler of section 2.2, which moves one peak at a time. A sweep allocates nothing.</summary>
internal sealed class MixtureSampler
{
    private readonly Mixture mixture;
    private readonly Seat[] seats;
    private readonly MixtureDensity density;
    private readonly PeakConditional conditional;
    private readonly FormulaRedraw formulas;
    private RandomStream random;

    public MixtureSampler(Mixture mixture, RandomStream random)
    {
        this.mixture = mixture;
        seats = mixture.Seats;
        this.random = random;
        var shared = new SharedSeats(mixture);
        State = new Clustering(mixture);
        density = new MixtureDensity(mixture);
        conditional = new PeakConditional(mixture, density, shared, State);
        formulas = new FormulaRedraw(mixture, density, shared, State);
    }

    public Clustering State { get; }

    /// <summary>Each peak takes any seat, in any cluster of its site or a new one, whatever the weights.</summary>
    public void StartDispersed()
    {
        for (var peak = 0; peak < mixture.PeakCount; peak++)
        {
            var seat = mixture.FirstSeats[peak] + random.Next(mixture.FirstSeats[peak + 1] - mixture.FirstSeats[peak]);
            var (place, end) = State.PlacesOf(seats[seat].Site);
            while (place < end && random.NextDouble() < 0.5)
                place += State.ClusterAt(place).Length;
            if (place < end)
                State.Join(seat, place);
            else
                State.Open(seat);
        }
    }

    public void StartFrom(Seating[] seatings)
    {
        var founders = new Dictionary<(int Site, int Cluster), int>();
        for (var peak = 0; peak < seatings.Length; peak++)
        {
            var seat = mixture.FirstSeats[peak] + seatings[peak].Choice;
            var cluster = (seats[seat].Site, seatings[peak].Cluster);
            if (founders.TryAdd(cluster, peak))
                State.Open(seat);
            else
                State.Join(seat, State.PlaceOfCluster(founders[cluster]));
        }
    }

    public Seating[] Seatings() =>
        [
            .. Enumerable
                .Range(0, mixture.PeakCount)
                .Select(peak => new Seating(State.SeatOf(peak) - mixture.FirstSeats[peak], State.PlaceOfCluster(peak))),
        ];

    public void Sweep(int times, CancellationToken cancellation = default)
    {
        for (var sweep = 0; sweep < times; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var peak = 0; peak < mixture.PeakCount; peak++)
            {
                State.Remove(peak);
                conditional.Weigh(peak);
                conditional.Draw(ref random);
            }

            for (var peak = 0; peak < mixture.PeakCount; peak++)
                formulas.TryAt(peak, ref random);
        }
    }

    /// <summary>The log posterior of the state, but for a constant.</summary>
    public double LogWeight()
    {
        var logWeight = 0.0;
        for (var peak = 0; peak < mixture.PeakCount; peak++)
        {
            var cluster = State.ClusterOf(peak);
            if (cluster[0] == State.SeatOf(peak))
                logWeight += density.LogCluster(cluster);
        }

        return logWeight;
    }
}
