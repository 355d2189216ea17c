namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>The parts of the posterior that are not learned. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record LawTuning(
    // Prior odds of one formula.
    double MaxOdds = 100,
    // An unlisted formula's rate, as a share of its listed relative's, and its cap. A table cannot tell it from the ions' shares.
    double UnlistedShare = 0.25,
    double MaxUnlistedRate = 0.1,
    // Log intensity by which a minor ion lies below its anchor (about 1%), and the spread of that.
    double MinorIonDrop = 4.5,
    double DropSpread = 2.5,
    // Shares of the pairs at an ion's distance that count as chance, with and without a principal ion. Lower ones slow the chains.
    double ChanceFragmentShare = 0.1,
    double ChanceHomologueShare = 0.2,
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
    double DaPerOxygen = 60,
    double DaPerHydrogen = 15,
    // Samples below which a correlation says nothing.
    int MinSamples = 4,
    // The summed probability up to which two co-eluting anchors are one instance, and the least that is listed.
    double MaxInstanceSum = 1.1,
    double MinInstance = 0.01,
    // The chance that the other components leave a formula absent, from which a component's diagnostics count for it.
    double MinInfluence = 0.05
);
