namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>The laws of MS/MS spectra as evidence. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record SpectrumTuning(
    // The strongest fragments that are weighed, and the least share of the strongest that a fragment must have to count at all.
    int MaxFragments = 10,
    double MinShare = 0.01,
    // A weak peak is more often noise or another ion's: its chance of being the precursor's own goes with this power of its height.
    double HeightPower = 0.12,
    // What lies within so many m/z below the precursor came through the isolation window with it.
    double PrecursorMargin = 2.5,
    // The farthest that an ion lies from a whole mass: alkyl ions above it, and those of iron below.
    double MaxDefect = 0.03,
    double MaxDefectPerMz = 0.0012,
    // The size of the even samples of the run's fragments and losses, and how many of the nearest stand in for one fragment.
    int PoolSize = 256,
    int StandIns = 24,
    // The share of unknown compounds whose formula explains a spectrum as well as the best listed one. Its inverse bounds the factor.
    double LookAlikeShare = 0.1,
    // Classes of the precursor's intensity, each with its own shares of purities, and what their start is worth, in spectra.
    int IntensityClasses = 3,
    double PriorSpectra = 10,
    // How often a parent's spectrum holds its in-source fragment, and a listed compound that could pass for one.
    double HeldFragments = 0.8,
    double HeldOthers = 0.1,
    // What those are worth, in pairs; and the fewest fragments of a spectrum that says something by lacking one.
    double PriorPairs = 20,
    int MinFragmentsToLack = 3
)
{
    /// <summary>The shares of a spectrum's fragments that may be its precursor's own, from none to all but a few.</summary>
    public double[] Purities { get; } = [0, 0.35, 0.7, 0.95];

    /// <summary>Of the spectra that have each purity, before learning.</summary>
    public double[] StartShares { get; } = [0.15, 0.1, 0.2, 0.55];
}
