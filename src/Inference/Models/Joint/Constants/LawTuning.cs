namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>The parts of the posterior that are not learned. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record LawTuning(
    // Prior odds of one formula, and those to which neighbours can raise it. With more, it takes any peak near it and learning runs away.
    double MaxOdds = 100,
    double MaxOddsByNeighbours = 2,
    // An unlisted formula's rate, as a share of its listed relative's, and its cap. A table cannot tell it from the ions' shares.
    double UnlistedShare = 0.3,
    double MaxUnlistedRate = 0.1,
    // Unknown compounds count by the smooth density of masses and by that on the lattice of formulas. The second is above 1 because
    // the learned share of unknowns leaves out those that listed formulas have taken.
    double OffLattice = 0.3,
    double OnLattice = 3.3,
    // That weight while learning. Without any, the odds of neighbours run away in a dense table; with all, a short table's rates collapse.
    double LearningLattice = 0.7,
    // The share of unknown compounds that fit as well as the best formula, and the odds that its other peaks must add for that to count.
    double LookAlikeShare = 0.07,
    double MinLookAlikeGain = 10,
    // Errors are fitted to the formulas that fit best, and so seem too small where many do. The spread widens by up to this share,
    // and by more for a peak that may be saturated; by half of that at so many ppm.
    double Widening = 0.5,
    double SaturatedWidening = 3,
    double HalfWideningPpm = 2,
    // Log intensity by which a minor ion lies below its anchor (about 1%), and the spread of that.
    double MinorIonDrop = 4.5,
    double DropSpread = 2.5,
    // Shares of the pairs at an ion's distance that count as chance, with and without a principal ion. Lower ones slow the chains.
    double ChanceFragmentShare = 0.1,
    double ChanceHomologueShare = 0.05,
    // Relative abundance below which an isotopologue is outside the dynamic range of one scan, and those of the classes above it.
    double MinAbundance = 2e-4,
    double MinorAbundance = 0.002,
    double MajorAbundance = 0.01,
    // Peak widths within which an isotopologue is a shoulder of a stronger one, and within which two may be reported as one.
    double ShoulderWidths = 3,
    double OverlapWidths = 1.5,
    // The share of the gap between those two reports that is taken as the doubt.
    double OverlapDoubt = 0.7,
    // Da for each atom of an unknown compound. Carbon lies between sugars (30) and lipids (18).
    double DaPerCarbon = 23,
    double DaPerHalogenatedCarbon = 15,
    double DaPerOxygen = 60,
    double DaPerHydrogen = 15,
    // Samples below which a correlation says nothing.
    int MinSamples = 4,
    // The summed probability up to which two co-eluting anchors are one instance, and the least that is listed.
    double MaxInstanceSum = 1.1,
    double MinInstance = 0.01,
    // The chance that the other components leave a formula absent, from which a component's diagnostics count for it.
    double MinInfluence = 0.05,
    // An ion with less than this share of the principal one's lead in its class is minor, and keeps this much of its weight without that.
    double LeadingShare = 0.2,
    double LoneMinorIon = 0.2,
    // The least share of compounds that lead with another ion and form no principal one.
    double LoneLeadingIon = 0.5,
    // Peaks within this log intensity of the table's strongest are saturated in this share, and then clipped by so much on average.
    double SaturationRange = 3.5,
    double SaturatedShare = 0.05,
    double MeanClipping = 1,
    // In as large a share they are distorted: each isotopologue is then there in this share, with these doubts of log ratio and ppm.
    double DistortedPresence = 0.6,
    double DistortedRatioDoubt = 0.4,
    double DistortedPpm = 1,
    // The share of unknown compounds that has any one count of several halogens, the most of each, and the doubt of their log ratios.
    double HalogenShare = 0.001,
    int MaxChlorines = 6,
    int MaxBromines = 4,
    double HalogenDoubt = 0.2,
    // The doubt in the log ratio of an isotopologue in a table from which most were removed: those stay that a filter did not recognise.
    double LeftoverDoubt = 0.2
);
