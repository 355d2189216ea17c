using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>Everything that the joint model learns. Each curve runs over log intensity, on <paramref name="Intensity"/>.</summary>
/// <param name="IntensityDensity">Of all peaks.</param>
/// <param name="Isotopes">One for each <see cref="IsotopeClass"/>.</param>
/// <param name="AnchorShares">For each ion, how often it is its compound's most intense.</param>
/// <param name="DifferenceRates">For each <see cref="IonDifference"/>, how often a peak has a weaker one at that distance.</param>
internal sealed record JointParameters(
    Grid Intensity,
    double[] IntensityDensity,
    double[] BackgroundShare,
    double[] UnknownShare,
    PresenceModel Presence,
    MassModel Mass,
    IsotopeModel[] Isotopes,
    LinkModel IsotopeLinks,
    LinkModel AdductLinks,
    double[] AnchorShares,
    AdductModel KnownAdducts,
    AdductModel UnknownAdducts,
    double[] DifferenceRates
);

/// <param name="Rates">For each class of formula, the share that is present.</param>
/// <param name="FurtherRate">Further instances for each formula that is present.</param>
/// <param name="FirstIntensity">How much likelier an intensity is for a formula's strongest anchor than for any peak.</param>
/// <param name="NeighbourOdds">What the odds of a formula are multiplied by, on <see cref="Neighbours"/>.</param>
/// <param name="TimeAgreement">The share of instances that elute when one of their formula's compounds is expected to.</param>
internal sealed record PresenceModel(
    double[] Rates,
    double FurtherRate,
    double[] FirstIntensity,
    double[] FurtherIntensity,
    double[] NeighbourOdds,
    double TimeAgreement
)
{
    /// <summary>Over log2(1 + neighbours that are present): 0, 1, 3, 7, 15 and 31 of them.</summary>
    public static Grid Neighbours => new(0, 1, 6);

    public static GridPoint NeighbourLevel(double count) => Neighbours.Locate(Math.Log2(1 + count));

    /// <summary>The rest are isomers that the library lacks, or its mistakes, so a wrong time never rules a formula out.</summary>
    public double TimeFactor(double timeRatio) => 1 + (TimeAgreement * (timeRatio - 1));
}

/// <param name="LogMz">The knots of the bias and of its variance.</param>
/// <param name="SpreadPpm">Of an anchor around the bias.</param>
internal sealed record MassModel(Grid LogMz, double[] BiasPpm, double[] BiasVariance, double[] SpreadPpm)
{
    public double ScalePpm(GridPoint logMz, GridPoint intensity)
    {
        var spread = intensity.Read(SpreadPpm);
        return Math.Sqrt((spread * spread) + logMz.Read(BiasVariance));
    }
}

/// <summary>Isotopologues that instruments and peak pickers treat alike.</summary>
internal enum IsotopeClass
{
    /// <summary>At least 1% of the main peak, and clear of stronger ones.</summary>
    Major,

    /// <summary>At least 0.2%, and clear of stronger ones.</summary>
    Minor,

    /// <summary>Rarer, and clear of stronger ones.</summary>
    Trace,

    /// <summary>Barely resolved from a stronger one, as 15N and 2H often are from 13C.</summary>
    Shoulder,
}

/// <summary>Curves over an isotopologue's expected log intensity. Ratios are natural logarithms of observed over expected.</summary>
internal sealed record IsotopeModel(double[] Detection, double[] RatioBias, double[] RatioSpread, double[] SpacingSpreadPpm);

/// <param name="CorrelationRatios">For each bin of correlation across samples, how much likelier it is between related peaks.</param>
/// <param name="ShapeRatios">Likewise for each bin of the cosine of elution profiles.</param>
internal sealed record LinkModel(double[] TimeSpreadSeconds, double[] CorrelationRatios, double[] ShapeRatios)
{
    public double Ratio(Likeness likeness) => CorrelationRatios[likeness.CorrelationBin] * ShapeRatios[likeness.ShapeBin];
}

/// <param name="Probabilities">For each ion, the chance that it forms beside a more intense one, detected or not.</param>
/// <param name="SharedError">The part of the anchor's mass error that its other ions repeat.</param>
internal sealed record AdductModel(double[] Probabilities, double SharedError, double[] SpreadPpm);
