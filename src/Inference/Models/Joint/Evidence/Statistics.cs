using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>What a peak is to the one that it hangs from. Evidence on pairs of peaks learns the two apart.</summary>
internal enum LinkKind
{
    Isotopologue,
    Satellite,
}

/// <summary>A peak that probably hangs from another. Both are numbered as in the whole run.</summary>
internal readonly record struct Link(int Peak, int Parent, float Probability, float LogIntensity, float SecondsApart, Likeness Likeness)
{
    public Residual Residual(Grid intensity, double error) => new(intensity.Locate(LogIntensity), error, Probability);
}

/// <summary>The ratio's error is NaN for an unknown compound, which predicts none.</summary>
internal readonly record struct IsotopeLink(
    Link Link,
    IsotopeClass Class,
    float ExpectedLogIntensity,
    float SpacingErrorPpm,
    float LogRatioError
);

/// <summary>An unknown compound's anchor has no mass error, since it defines the mass.</summary>
internal readonly record struct SatelliteLink(Link Link, bool IsKnown, float ErrorPpm, float AnchorErrorPpm);

/// <summary>What a window's posterior says about the parameters. Its size follows the peaks, whatever the database.</summary>
/// <param name="PeakCounts">At each knot of intensity, as are the expected counts of background peaks and unknown anchors.</param>
/// <param name="Detections">For each <see cref="IsotopeClass"/>, over expected intensity.</param>
/// <param name="KnownIons">For each ion, as a satellite.</param>
internal sealed record Statistics(
    AnchorPosterior[] Anchors,
    double[] PeakCounts,
    double[] BackgroundCounts,
    double[] UnknownCounts,
    Tally[] Detections,
    Tally KnownIons,
    Tally UnknownIons,
    Tally Differences,
    IsotopeLink[] IsotopeLinks,
    SatelliteLink[] SatelliteLinks,
    Tally Derived,
    ParentIon[] Parents,
    SpectrumCounts? Spectra = null
)
{
    public static Statistics Pool(Statistics[] windows) =>
        new(
            InOrder(Arrays.Join(windows, window => window.Anchors)),
            Arrays.Add(windows.Select(window => window.PeakCounts)),
            Arrays.Add(windows.Select(window => window.BackgroundCounts)),
            Arrays.Add(windows.Select(window => window.UnknownCounts)),
            [.. windows[0].Detections.Select((_, c) => Tally.Sum(windows.Select(window => window.Detections[c])))],
            Tally.Sum(windows.Select(window => window.KnownIons)),
            Tally.Sum(windows.Select(window => window.UnknownIons)),
            Tally.Sum(windows.Select(window => window.Differences)),
            Arrays.Join(windows, window => window.IsotopeLinks),
            Arrays.Join(windows, window => window.SatelliteLinks),
            Tally.Sum(windows.Select(window => window.Derived)),
            [.. Arrays.Join(windows, window => window.Parents).OrderBy(parent => parent.Peak)],
            windows[0].Spectra is null ? null : SpectrumCounts.Sum(Array.ConvertAll(windows, window => window.Spectra!))
        );

    public IEnumerable<Link> LinksOf(LinkKind kind) =>
        kind == LinkKind.Isotopologue ? IsotopeLinks.Select(link => link.Link) : SatelliteLinks.Select(link => link.Link);

    private static AnchorPosterior[] InOrder(AnchorPosterior[] anchors) => anchors.At(PresenceChain.Order(anchors));
}

/// <summary>A formula on a peak, with all that the evidence on anchors learns from.</summary>
/// <param name="First">The probability that it is its formula's first instance.</param>
internal readonly record struct AnchorSample(
    AnchorPosterior Posterior,
    double First,
    IonClass IonClass,
    GridPoint Level,
    GridPoint LogMz,
    GridPoint Time,
    double ErrorPpm,
    double SeenStronger,
    double TimeRatio
);
