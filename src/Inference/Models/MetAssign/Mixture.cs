namespace Ionweave.Inference.Models.MetAssign;

/// <summary>A <see cref="Position"/> with its chemistry reduced to numbers.</summary>
/// <param name="Site">A formula in one stretch of time. The peaks of a cluster share a site.</param>
/// <param name="LogWeight">Of the position's prior and mass likelihood.</param>
internal readonly record struct Seat(int Peak, int Site, int Ion, int Rank, double Share, double LogWeight);

/// <summary>A Gaussian observation of a latent value that has a Gaussian prior.</summary>
internal sealed record Hierarchy(double PriorPrecision, double NoisePrecision);

/// <summary>The hyperparameters, which are those of the whole table however it is sharded.</summary>
/// <param name="LogNewCluster">The concentration times a formula's prior.</param>
/// <param name="MeanIntensities">For each replicate.</param>
internal sealed record MixturePriors(
    double LogNewCluster,
    double MeanSeconds,
    Hierarchy Time,
    double[] MeanIntensities,
    Hierarchy Intensity
);

/// <summary>Peaks that can share clusters with one another and with no others, as a sampler needs them.</summary>
/// <param name="Key">Names the random streams, wherever the mixture is sampled.</param>
/// <param name="Intensities">A row of replicates for each peak, with 0 where it was not detected.</param>
/// <param name="Seats">In the order of their peaks, and of their sites within a peak.</param>
/// <param name="FirstSeats">Each peak's first seat, and the number of seats last. Every peak has a seat.</param>
internal sealed record Mixture(
    long Key,
    double[] RtSeconds,
    float[] Intensities,
    Seat[] Seats,
    int[] FirstSeats,
    int SiteCount,
    MixturePriors Priors
)
{
    public int PeakCount => RtSeconds.Length;
}
