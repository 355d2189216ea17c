namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>How parameters are learned. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record LearningTuning(
    // Rounds of sampling, reweightings of the anchors after each, and passes of proportional fitting in each of those.
    int Rounds = 4,
    int Reweightings = 6,
    int FittingPasses = 3,
    // Peaks that are enough for the first round, and so many more for each later one but the last; and the fewest windows that are taken.
    int PeaksPerRound = 4000,
    int MinWindows = 3,
    // A component gets so many nodes times sweeps, within these sweeps, unless it has few enough states to enumerate.
    int NodeSweeps = 50_000,
    int MinSweeps = 16,
    int MaxSweeps = 192,
    double MaxEnumeratedStates = 5000,
    // Chains in the last round where neighbours count: parameters average one chain's noise away, but a formula's few neighbours do not.
    int NeighbourChains = 4,
    // The least probabilities that teach anything: of an anchor, of its ions' and isotopologues' trials, a link, a calibrant, a neighbour.
    double MinAnchor = 1e-3,
    double MinIonTrial = 1e-4,
    double MinIsotopeTrial = 0.02,
    double MinLink = 0.1,
    double MinCalibrant = 0.005,
    double MinNeighbour = 0.02,
    // What each prior is worth, in observations.
    double PriorCompounds = 2,
    double PriorIntensities = 1,
    double PriorNeighbours = 4,
    double PriorTimes = 10,
    double PriorBiases = 6,
    double PriorAnchors = 30,
    double PriorIonTrials = 8,
    double PriorSharedErrors = 2,
    double PriorIsotopeTrials = 4,
    double PriorLinks = 30,
    double PriorPeaks = 5,
    // Caps and floors on shares, so that no single miss rules anything out.
    double MaxPresence = 0.95,
    double MaxTimeAgreement = 0.98,
    double MaxFormation = 0.95,
    double MaxDetection = 0.98,
    double MinPeakShare = 0.02,
    // Floors on spreads: in ppm for an anchor and between two peaks, and of a log ratio.
    double MinAnchorSpreadPpm = 0.15,
    double MinLinkSpreadPpm = 0.1,
    double MinRatioSpread = 0.06,
    // The bias bends by so many ppm from knot to knot at m/z 100, by the inverse square of m/z within limits, and slopes by a multiple.
    double BendPpm = 0.3,
    double MinBendPpm = 0.04,
    double MaxBendPpm = 0.6,
    double SlopePerBend = 4,
    // The factor of a neighbour's own help that is taken back at most. Near certainty a short chain says little of how near.
    double MaxNeighbourDiscount = 10
);
