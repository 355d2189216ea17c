using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>A probable isotopologue. The ratio's error is NaN for an unknown compound, which predicts none.</summary>
internal readonly record struct IsotopeLink(
    IsotopeClass Class,
    float Probability,
    float LogIntensity,
    float ExpectedLogIntensity,
    float SpacingErrorPpm,
    float LogRatioError,
    float SecondsApart,
    Likeness Likeness
);

/// <summary>A probable satellite envelope. An unknown compound's anchor has no mass error, since it defines the mass.</summary>
internal readonly record struct AdductLink(
    bool IsKnown,
    float Probability,
    float LogIntensity,
    float ErrorPpm,
    float AnchorErrorPpm,
    float SecondsApart,
    Likeness Likeness
);

/// <summary>What one window's posterior says about the parameters. Its size follows the peaks, whatever the database.</summary>
/// <param name="BackgroundCounts">Expected peaks at each knot of intensity.</param>
/// <param name="Detections">For each <see cref="IsotopeClass"/>, over expected intensity.</param>
/// <param name="KnownIons">For each ion, as a satellite.</param>
internal sealed record WindowStatistics(
    Sighting[] Sightings,
    double[] BackgroundCounts,
    double[] UnknownCounts,
    Tally[] Detections,
    Tally KnownIons,
    Tally UnknownIons,
    Tally Differences,
    IsotopeLink[] IsotopeLinks,
    AdductLink[] AdductLinks
);
