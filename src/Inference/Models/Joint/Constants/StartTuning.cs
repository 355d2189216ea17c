namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>Where learning starts, which is also the centre of its priors. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record StartTuning(
    // Curves over intensity have knots half a decade apart, from a decade below this quantile of the peaks. The bias has them in log m/z.
    double KnotStep = 1.15,
    int Knots = 14,
    double WeakestQuantile = 0.02,
    double LogMzStep = 0.08,
    // Knots of the bias over time.
    int DriftKnots = 13,
    // Detection is one half at this quantile of the peaks, and rises as a logistic curve of this width in log intensity.
    double HalfDetectedQuantile = 0.15,
    double DetectionWidth = 0.6,
    // Shares of the peaks: background among strong ones, more of it among weak ones, and anchors of unknown compounds.
    double StrongBackground = 0.1,
    double WeakBackground = 0.5,
    double UnknownShare = 0.25,
    // Log intensities above half detection up to which peaks are weak in that sense, and isotope ratios are noisier by that much.
    double BackgroundLag = 2,
    double RatioLag = 1.5,
    double WeakRatioSpread = 0.2,
    // Formulas that are present: so many, and so many for each peak, up to a share of the database.
    double Compounds = 5,
    double CompoundsPerPeak = 0.05,
    double MaxPresence = 0.3,
    // Further instances for each formula, and the share of instances that elute on time.
    double FurtherRate = 0.3,
    double TimeAgreement = 0.85,
    // The search window in spreads of an anchor's error, of a satellite's, and of the bias.
    double WindowInAnchorSpreads = 6,
    double WindowInSatelliteSpreads = 10,
    double WindowInBiasSpreads = 5,
    // A satellite's spread in time, over an isotopologue's.
    double SatelliteTimeFactor = 1.5,
    // Log likelihood ratios for each unit of correlation and of cosine.
    double CorrelationSlope = 2,
    double CosineSlope = 3,
    // An ion forms with the least probability plus a multiple of its share of the anchors, for formulas and unknowns, up to a cap.
    double MinFormation = 0.01,
    double FormulaFormation = 3,
    double UnknownFormation = 1.5,
    double MaxFormation = 0.6,
    // The share of an anchor's mass error that its satellites repeat.
    double SharedError = 0.5,
    // The frequency that the ions which a user lists share among them at least.
    double AskedFrequency = 0.5,
    // The least share of the usual detection that isotopologues start with, in a table from which they were removed.
    double MinKeptIsotopes = 0.02
)
{
    /// <summary>For each class of isotopologue, the share of strong ones that is detected, and the spread of their log ratio.</summary>
    public (double Detected, double RatioSpread)[] Isotopes { get; } = [(0.93, 0.12), (0.65, 0.2), (0.4, 0.3), (0.35, 0.3)];
}
