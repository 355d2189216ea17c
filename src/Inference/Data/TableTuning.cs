namespace Ionweave.Inference.Data;

/// <summary>
/// How a table is surveyed before any model runs. The values were chosen by trial on the standards, the extracts and the simulated
/// tables of docs/measurements.md.
/// </summary>
internal sealed record TableTuning(
    // The strongest peaks that are probed for 13C partners, at most a quarter of all, and the pairs from which anything is estimated.
    int Probes = 500,
    int MinPairs = 10,
    // The share of them with a partner below which isotopologues count as removed, and that of a complete table.
    double MinIsotopeShare = 0.3,
    double FullIsotopeShare = 0.6,
    // First spreads over those of the strongest peaks, their floors in scans and ppm, and the spread in seconds where nothing is known.
    double WeakPeakFactor = 1.5,
    double MinSpreadScans = 0.6,
    double MinSpacingPpm = 0.2,
    double UsualSpreadSeconds = 1.5,
    // The co-elution window in spreads, and in seconds where that is more and at most a hundredth of the run.
    double CoElutionSpreads = 15,
    double CoElutionSeconds = 15,
    // Resolving powers: where nothing tells, the range where fine structure should show and does not, and the factor on what was seen.
    double UsualResolution = 100_000,
    double LowestResolution = 8000,
    double UnresolvedResolution = 35_000,
    double ResolutionMargin = 1.3,
    // The ppm within which two peaks are one that was picked twice, and how many times the weakest a peak is whose 15N would show.
    double DuplicatePpm = 6,
    double FineStructureHeight = 300,
    // The mass offset is looked for so far, among so many of the strongest peaks, each with at most so many calibrants in reach.
    double MaxOffsetPpm = 33,
    int OffsetProbes = 2000,
    int MaxCalibrants = 40,
    // The natural log likelihood ratio from which it counts as found, and the ppm from which it is taken out before matching.
    double MinOffsetEvidence = 10,
    double MinOffsetPpm = 2,
    // The search window in spreads of the calibrants, within these ppm.
    double WindowSpreads = 6,
    double UsualWindowPpm = 10,
    double MaxWindowPpm = 30,
    // An ion is kept for so many pairs beyond chance that are so many standard deviations, up to a number of ions.
    double MinIonPairs = 8,
    double MinIonDeviations = 4,
    int MaxIons = 36,
    // A usual ion is dropped below so many deviations, unless it has this frequency, in a table whose best ion has so many pairs.
    double MinUsualIonDeviations = 1,
    double SureIonFrequency = 0.015,
    double TellingIonPairs = 40,
    // How many times more pairs formate must have than acetate, or the reverse, to be the one anion of the mobile phase;
    // and likewise an organic adduct than the distances a CH2 from its own.
    double BufferRatio = 2.5,
    // The density of background is smoothed over these Da of nominal mass, in so many bins of mass defect, with these shares.
    double FineStepDa = 12,
    int FineBins = 100,
    double FineShare = 0.5,
    double CoarseStepDa = 60,
    int CoarseBins = 25,
    double CoarseShare = 0.45,
    // Its floor in masses for each Da. A short table is an excerpt: its few masses were picked from as crowded a run as any other.
    double MinMassesPerDa = 0.25,
    // In time it is smoothed over so many spreads, and so many peaks, plus a share of all, are spread evenly over the run.
    double TimeStepSpreads = 6,
    double EvenPeaks = 100,
    double EvenShare = 0.1
)
{
    public static readonly TableTuning Values = new();
}
